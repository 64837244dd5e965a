//! The tables of one replicate's history.

use trophos_core::history::{
    Diversity, Group, History, Lineage, Snapshots, Tally, TraitRecord, Turnover, abundance_classes,
};
use trophos_core::web::{FoodWeb, MeasureOptions};

use super::WebworldPlan;
use super::tables::{LINK_COLUMNS, SPECIES_COLUMNS, link_rows, species_rows};
use crate::formats::cell::number;
use crate::study::StudyError;
use crate::study::run::Replicate;

pub(in crate::study) const EXTINCTION_SIZES: (&str, [&str; 3]) =
    ("extinction_sizes.csv", ["consumers_before", "size", "events"]);
pub(in crate::study) const MATCHING: (&str, [&str; 4]) =
    ("trophic_matching.csv", ["speciation", "species", "matching_index", "level_difference"]);
pub(in crate::study) const TOP_TRAITS: &str = "top_traits.csv";

/// The cells of a row, each in its own plain spelling.
macro_rules! cells {
    ($($cell:expr),+ $(,)?) => { [$($cell.to_string()),+] };
}

/// Writes a whole table.
fn table<const N: usize>(
    replicate: &Replicate,
    (name, header): (&str, [&str; N]),
    rows: impl IntoIterator<Item = [String; N]>,
) -> Result<(), StudyError> {
    let mut table = replicate.table(name, header)?;
    rows.into_iter().try_for_each(|row| table.row(row))?;
    table.finish()
}

fn optional(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub(super) fn write(
    replicate: &Replicate,
    plan: &WebworldPlan,
    history: Option<&History>,
    last: &FoodWeb,
) -> Result<(), StudyError> {
    let options = plan.record.measure_options();
    if plan.history.distributions {
        write_distributions(replicate, last, &options)?;
    }
    let Some(history) = history else { return Ok(()) };
    let now = history.speciations();
    if let Some(turnover) = history.turnover() {
        write_turnover(replicate, &turnover, now)?;
        write_lifespans(replicate, &turnover)?;
    }
    if let Some(sizes) = &history.extinction_sizes {
        table(replicate, EXTINCTION_SIZES, sizes.iter().map(|row| row.map(|n| n.to_string())))?;
    }
    if let Some(lineage) = &history.lineage {
        write_lineage(replicate, lineage, now)?;
    }
    if plan.history.matching_every > 0 {
        let rows = history.trophic_matching().into_iter().map(|sample| {
            let (index, difference) = (number(sample.index), number(sample.level_difference));
            cells![sample.speciation, sample.species, index, difference]
        });
        table(replicate, MATCHING, rows)?;
    }
    if let Some(diversity) = &history.diversity {
        write_diversity(replicate, diversity)?;
    }
    if let Some(traits) = &history.traits {
        write_traits(replicate, traits)?;
    }
    if let Some(recurrence) = &history.recurrence {
        let rows = recurrence.distribution().into_iter().map(|(times, sets)| cells![times, sets]);
        table(replicate, ("recurrence.csv", ["times", "trait_sets"]), rows)?;
    }
    match &history.snapshots {
        Some(snapshots) => write_snapshots(replicate, snapshots, (now, last), &options),
        None => Ok(()),
    }
}

fn write_distributions(
    replicate: &Replicate,
    web: &FoodWeb,
    options: &MeasureOptions,
) -> Result<(), StudyError> {
    let trophic = web.observed(options.observation_threshold).trophic_web();
    let distributions = [
        ("taxonomic", web.degree_distribution(options)),
        ("trophic", trophic.degree_distribution(&MeasureOptions::default())),
    ];
    let rows = distributions.iter().flat_map(|(web, rows)| {
        rows.iter()
            .map(move |row| cells![web, row.degree, row.by_prey, row.by_predators, row.by_total])
    });
    let header = ["web", "degree", "by_prey", "by_predators", "by_total"];
    table(replicate, ("degrees.csv", header), rows)?;

    let classes = abundance_classes(web).into_iter();
    let rows = classes.map(|(low, species)| cells![number(low), number(2.0 * low), species]);
    table(replicate, ("abundances.csv", ["population_from", "population_below", "species"]), rows)
}

fn write_turnover(replicate: &Replicate, turnover: &Turnover, now: u64) -> Result<(), StudyError> {
    let header = [
        "first_speciation",
        "last_speciation",
        "group",
        "births",
        "mean_lifespan",
        "deaths",
        "attempts",
        "invasions",
        "invasion_success",
        "species",
        "population",
        "biomass",
    ];
    let row = |first: u64, last: u64, group: Group, tally: &Tally| {
        let [species, population, biomass] =
            tally.stock.map(|sum| number(sum / (last + 1 - first) as f64));
        cells![
            first,
            last,
            group.name(),
            tally.births,
            number(tally.mean_lifespan()),
            tally.deaths,
            tally.attempts,
            tally.invasions,
            number(tally.invasion_success()),
            species,
            population,
            biomass,
        ]
    };
    let periods = turnover.periods.iter().flat_map(|(first, last, tallies)| {
        Group::each().zip(tallies).map(move |(group, tally)| row(first, last, group, tally))
    });
    table(replicate, ("turnover.csv", header), periods)?;
    let totals = Group::each().map(|group| row(1, now, group, &turnover.total(group)));
    table(replicate, ("turnover_totals.csv", header), totals)
}

fn write_lifespans(replicate: &Replicate, turnover: &Turnover) -> Result<(), StudyError> {
    let classes = Group::each().flat_map(|group| {
        let classes = turnover.lifespans.classes(group);
        classes
            .map(move |(shortest, longest, count)| cells![group.name(), shortest, longest, count])
    });
    table(replicate, ("lifespans.csv", ["group", "shortest", "longest", "species"]), classes)?;
    let lives = turnover.lifespans.longest.iter().map(|life| {
        let (death, size) = (optional(life.death), number(life.body_size()));
        cells![life.name, life.birth(), death, life.lifespan(), life.role().name(), size]
    });
    let header = ["species", "birth", "death", "lifespan", "role", "body_size"];
    table(replicate, ("longest_lived.csv", header), lives)
}

fn write_lineage(replicate: &Replicate, lineage: &Lineage, now: u64) -> Result<(), StudyError> {
    let rows = lineage.iter().map(|(species, parent)| {
        cells![
            species.name,
            optional(parent.map(|parent| &parent.name)),
            species.generation,
            species.branched,
            species.birth,
            optional(species.death),
            number(species.body_size),
        ]
    });
    let header = ["species", "parent", "generation", "branched", "birth", "death", "body_size"];
    table(replicate, ("lineage.csv", header), rows)?;
    replicate.file("lineage.nwk", |file| writeln!(file, "{}", lineage.newick(now)))
}

fn write_diversity(replicate: &Replicate, diversity: &Diversity) -> Result<(), StudyError> {
    let header = [
        "first_speciation",
        "last_speciation",
        "min_species",
        "mean_species",
        "max_species",
        "largest_extinction",
    ];
    let rows = diversity.periods.iter().map(|(first, last, it)| {
        cells![first, last, it.least, number(it.mean()), it.greatest, it.largest_extinction]
    });
    table(replicate, ("diversity.csv", header), rows)?;

    let series = [("species", &diversity.species), ("population", &diversity.mean_population)];
    let rows = series.into_iter().flat_map(|(name, counter)| {
        let ranges = counter.mean_ranges().into_iter();
        ranges.map(move |(width, range)| cells![name, width, number(range)])
    });
    table(replicate, ("box_counts.csv", ["series", "width", "mean_range"]), rows)
}

fn write_traits(replicate: &Replicate, traits: &TraitRecord) -> Result<(), StudyError> {
    let rows = traits.periods.iter().flat_map(|(first, last, bearers)| {
        let mean = move |sum: u64| number(sum as f64 / (last + 1 - first) as f64);
        bearers.iter().map(move |(feature, sum)| cells![first, last, feature, mean(sum)])
    });
    let header = ["first_speciation", "last_speciation", "trait", "species"];
    table(replicate, ("trait_frequencies.csv", header), rows)?;
    let ranks = (1..).zip(traits.top_traits());
    let rows = ranks.map(|(rank, (feature, webs)): (u64, _)| cells![rank, feature, webs]);
    table(replicate, (TOP_TRAITS, ["rank", "trait", "webs"]), rows)
}

/// The stored webs, and then the last.
fn write_snapshots(
    replicate: &Replicate,
    snapshots: &Snapshots,
    (now, last): (u64, &FoodWeb),
    options: &MeasureOptions,
) -> Result<(), StudyError> {
    let when = || ["speciation"].into_iter();
    let mut species = replicate.table("snapshot_species.csv", when().chain(SPECIES_COLUMNS))?;
    let mut links = replicate.table("snapshot_links.csv", when().chain(LINK_COLUMNS))?;
    let mut add = |speciation: u64, web: &FoodWeb| {
        let when = || cells![speciation].into_iter();
        species_rows(web, options).try_for_each(|row| species.row(when().chain(row)))?;
        link_rows(web).try_for_each(|row| links.row(when().chain(row)))
    };
    for kept in snapshots.webs.iter().filter(|kept| kept.speciation < now) {
        add(kept.speciation, &kept.web)?;
    }
    add(now, last)?;
    species.finish()?;
    links.finish()
}
