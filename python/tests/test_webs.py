import json
import pickle
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import trophos
from trophos import FoodWeb

CHAIN = {"grass": [], "hare": ["grass"], "lynx": ["hare"]}


def test_a_chain_has_the_measures_worked_out_on_paper():
    web = FoodWeb(CHAIN)
    measures = web.measure()
    assert measures[["species", "links", "max_chain_level"]].tolist() == [3, 2, 3]
    assert measures["connectance"] == 2 / 9
    assert np.isnan(measures["total_biomass"])
    species = web.measure_species()
    assert species["role"].tolist() == ["basal", "intermediate", "top"]
    assert species["biomass"].dtype == float
    assert web.degrees()["by_total"].tolist() == [0, 2, 1]


def test_diets_come_in_several_forms():
    assert FoodWeb({"c": pd.Series({"a": 0.5})}) == FoodWeb({"c": {"a": 0.5}})
    for diet in (pd.Series(list("abcdef")), set("fedcba")):
        assert FoodWeb({"x": diet}) == FoodWeb({"x": list("abcdef")})


def test_a_file_is_measured_as_by_the_command(command):
    command("generate niche --species 25 --seed 3 --out web.csv")
    expected = json.loads(command("measure web.csv --json --motifs").stdout)
    measures = trophos.read_web("web.csv").measure(motifs=True)
    assert measures.dropna().to_dict() == {
        name: value for name, value in expected.items() if isinstance(value, int | float)
    }
    trophos.generate_web("niche", species=25, seed=3).write("again.csv")
    assert Path("again.csv").read_bytes() == Path("web.csv").read_bytes()


def test_matrices_say_which_way_they_run():
    web = FoodWeb({"grass": [], "hare": {"grass": 0.5}})
    assert web.matrix().tolist() == [[0, 1], [0, 0]]
    assert web.matrix(predators="rows", weights=True).tolist() == [[0, 0], [0.5, 0]]
    shuffled = pd.DataFrame([[0, 0], [0, 0.5]], ["grass", "hare"], ["hare", "grass"])
    assert FoodWeb.from_matrix(shuffled, predators="rows") == web


@pytest.mark.parametrize("seed", range(10))
def test_random_webs_survive_every_conversion(seed):
    web = trophos.generate_web(species=15, seed=seed)
    names = web.species["species"]
    assert FoodWeb.from_matrix(web.matrix(predators="rows"), predators="rows", names=names) == web
    assert (nx.to_numpy_array(web.to_networkx()) == web.matrix()).all()
    assert FoodWeb.from_networkx(web.to_networkx()) == web
    assert FoodWeb.from_tables(web.links, web.species) == web


def test_an_evolved_web_keeps_its_attributes():
    world = trophos.Webworld(seed=1)
    world.speciate(100)
    web = world.web
    assert web.environment == "resource"
    assert FoodWeb.from_networkx(web.to_networkx()) == web
    assert FoodWeb.from_tables(web.links, web.species, environment="resource") == web
    assert pickle.loads(pickle.dumps(web)).measure().equals(web.measure())
    nx.write_graphml(web.to_networkx(), "web.graphml")
    assert FoodWeb.from_networkx(nx.read_graphml("web.graphml")) == web


@pytest.mark.parametrize(
    "names",
    [["NA", "=1+1", "nan", "'=1+1", "None", "<script>"], ["007", "1e3", "2"], ["TRUE", "FALSE"]],
)
def test_awkward_names_stay_text(names):
    FoodWeb(dict(zip(names[1:], names, strict=False))).write("web.csv")
    web = trophos.read_web("web.csv")
    assert set(web.species["species"]) == set(names)
    assert ElementTree.fromstring(web._repr_svg_()).find(".//{*}script") is None
    assert set(trophos.integrate(web, duration=5).biomass.columns) == set(names)
    run = trophos.run("bioenergetic", file="web.csv", duration=5, seed=1)
    assert set(run.table("populations")["species"]) == set(names)
    assert set(run.table("initial_links")["prey"]) == set(names[:-1])
    plain = trophos.run("web", file="web.csv", single_deletions=True, robustness=True)
    assert set(plain.table("deletions")["species"]) == set(names)
    assert set(plain.table("robustness_curves")["species"].dropna()) <= set(names)


def test_a_doubtful_reading_warns_at_the_callers_line():
    Path("web.csv").write_text(",a,b\na,0,1\nb,0,0\n")
    with pytest.warns(trophos.TrophosWarning, match="`predators`") as caught:
        trophos.read_web("web.csv")
    assert caught[0].filename == __file__
    assert trophos.read_web("web.csv", predators="rows").links["consumer"].tolist() == ["a"]


def test_files_are_not_overwritten():
    Path("web.csv").write_text("mine")
    with pytest.raises(FileExistsError):
        FoodWeb(CHAIN).write("web.csv")
    assert Path("web.csv").read_text() == "mine"
    with pytest.raises(FileNotFoundError):
        FoodWeb(CHAIN).write("nowhere/web.csv")
    with pytest.raises(FileNotFoundError):
        trophos.read_web("missing.csv")


@pytest.mark.parametrize(
    ("attempt", "phrase"),
    [
        (lambda: FoodWeb({"a": {"b": -1}}), "no less than 0"),
        (lambda: FoodWeb({"a": {"b": "much"}}), "must be a number"),
        (lambda: FoodWeb({"a": ["b", "b"]}), "twice"),
        (lambda: FoodWeb({1: ["1"]}), "two species are called"),
        (lambda: FoodWeb({"a": [None]}), "no name"),
        (lambda: FoodWeb(CHAIN, environment="sun"), "`sun` is not among"),
        (lambda: FoodWeb.from_matrix([[0, 1]], predators="rows"), "square"),
        (lambda: FoodWeb.from_matrix([[np.nan]], predators="rows"), "missing"),
        (lambda: FoodWeb.from_matrix([[0]], predators="up"), "rows"),
        (lambda: FoodWeb.from_networkx(nx.path_graph(2)), "directed"),
        (lambda: FoodWeb.from_tables(pd.DataFrame({"a": []})), "`consumer`"),
        (lambda: FoodWeb(CHAIN).measure(motif=True), "did you mean `motifs`"),
        (lambda: FoodWeb(CHAIN).write("web.xyz"), "`format`"),
        (lambda: trophos.read_web("web.csv", predators="up"), '"columns"'),
        (lambda: trophos.generate_web(connectance=3), "connectance"),
    ],
)
def test_bad_input_names_its_cause(attempt, phrase):
    with pytest.raises(ValueError, match=phrase):
        attempt()
