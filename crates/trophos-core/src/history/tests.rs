use proptest::prelude::*;

use super::*;
use crate::random::{Seed, Stream};
use crate::web::{Link, Species, zoo};
use crate::webworld::{Parameters, Webworld};

/// Follows a story of `(parent, child, the web after)`. An empty name is none.
fn follow(options: &Options, start: &str, story: &[(&str, &str, &str)]) -> History {
    let mut web = zoo::web(start);
    let mut history = History::new(options, Basal::Any, &web);
    for &(parent, child, diets) in story {
        let [parent, child] =
            [parent, child].map(|name| Some(name).filter(|name| !name.is_empty()));
        let before = web.species().len() + usize::from(child.is_some());
        web = zoo::web(diets);
        let extinctions = before - web.species().len();
        history.observe(Event { parent, child, extinctions, ..Event::default() }, &web, true);
    }
    history
}

fn on_paper() -> History {
    let options =
        Options { turnover_period: 4, matching_every: 2, roles_every: 3, ..Options::default() };
    let story = [
        ("a", "b", "a: resource; b: a"),
        ("a", "x", "a: resource; b: a"),
        ("b", "c", "a: resource; b: a; c: b"),
        ("a", "d", "d: resource; b: d; c: b"),
        ("c", "e", "d: resource; e: d"),
        ("d", "f", "d: resource; f: resource; e: d"),
    ];
    follow(&options, "a: resource", &story)
}

fn group(name: &str) -> Group {
    Group::each().find(|group| group.name() == name).unwrap()
}

#[test]
fn turnover_worked_out_on_paper() {
    let turnover = on_paper().turnover().unwrap();
    let counts = |name| {
        let tally = turnover.total(group(name));
        (tally.births, tally.mean_lifespan(), tally.deaths, tally.attempts, tally.invasions)
    };
    // a and b live for 4, c and d for 2, e for 1 and f for 0. x never counts.
    assert_eq!(counts("all"), (6, Some(13.0 / 6.0), 3, 6, 5));
    assert_eq!(counts("basal"), (3, Some(2.0), 1, 4, 3));
    // b is top twice and then intermediate twice.
    assert_eq!(counts("intermediate"), (1, Some(4.0), 1, 0, 0));
    assert_eq!(counts("top"), (2, Some(1.5), 1, 2, 2));
    assert_eq!(counts("level_3"), (1, Some(2.0), 1, 1, 1));

    let periods = turnover.periods.iter().map(|(first, last, of)| (first, last, of[0].births));
    assert!(periods.eq([(1, 4, 4), (5, 6, 2)]));
    let classes = turnover.lifespans.classes(Group::ALL);
    assert!(classes.eq([(0, 0, 1), (1, 1, 1), (2, 3, 2), (4, 7, 2)]));
    let names = turnover.lifespans.longest.iter().map(|life| &life.name);
    assert!(names.eq(["a", "b", "c", "d", "e", "f"]));
}

#[test]
fn sampled_roles_worked_out_on_paper() {
    // The samples are of the third web and the last. They find a, d and f basal, b intermediate,
    // and c and e top.
    assert_eq!(on_paper().turnover().unwrap().sampled_lifespans(), [2.0, 4.0, 1.5].map(Some));
    let story = [
        ("a", "b", "a: resource; b: a"),
        ("a", "x", "a: resource; b: a"),
        ("a", "x", "a: resource"),
        ("a", "c", "a: resource; c: a"),
    ];
    let lifespans = |roles_every| {
        let history = follow(&Options { roles_every, ..Options::default() }, "a: resource", &story);
        history.turnover().unwrap().sampled_lifespans()
    };
    // b lives between two samples, and so passes for basal.
    assert_eq!(lifespans(4), [Some(3.0), None, Some(0.0)]);
    assert_eq!(lifespans(1), [Some(4.0), None, Some(1.0)]);
    assert_eq!(lifespans(0), [None; 3]);
}

#[test]
fn extinctions_and_diversity_worked_out_on_paper() {
    let history = on_paper();
    let sizes = history.extinction_sizes.unwrap();
    assert!(sizes.iter().eq([[1, 0, 1], [2, 0, 2], [2, 1, 1], [3, 1, 1], [3, 2, 1]]));
    assert_eq!(sizes.largest, Some((2, 5)));
    assert_eq!([0, 1].map(|smallest| sizes.mean_fraction(smallest)), [Some(0.25), Some(0.5)]);
    assert_eq!(sizes.by_diversity().last(), Some([3.0, 2.0, 1.5, 2.0]));
    let whole = history.diversity.unwrap().periods.total();
    assert_eq!((whole.least, whole.mean(), whole.greatest), (3, Some(3.5), 4));
}

#[test]
fn a_lineage_worked_out_on_paper() {
    let history = on_paper();
    assert_eq!(history.lineage.as_ref().unwrap().newick(6), "((d:0,f:0):5,e:5):1;");
    // e, now at level 2, descends from a (level 1 at the start), b (2) and c (3).
    let samples = history.trophic_matching();
    let samples = samples.iter().map(|at| (at.speciation, at.index, at.level_difference));
    let third = 1.0 / 3.0;
    assert!(samples.eq([
        (0, 2.0 / 3.0, third),
        (2, 1.0, 0.0),
        (4, 2.0 / 3.0, third),
        (6, 1.0, 0.0)
    ]));
}

#[test]
fn an_immigrant_that_returns_lives_twice() {
    let story =
        [("", "a", "a: resource"), ("", "b", "b: resource"), ("", "a", "a: resource; b: a")];
    let history = follow(&Options::default(), "resource:", &story);
    let turnover = history.turnover().unwrap();
    assert_eq!((turnover.total(Group::ALL).births, turnover.total(Group::ALL).invasions), (3, 3));
    assert_eq!(turnover.total(group("basal")).attempts, 0);
    assert_eq!(history.lineage.unwrap().newick(3), "(b:3,a:3);");
}

#[test]
fn extinction_laws_are_recovered() {
    let mut sizes = ExtinctionSizes::default();
    (0..20)
        .for_each(|size| [30, 40].into_iter().for_each(|s| sizes.add(s, size, 1 << (20 - size))));
    let [power, exponential] = sizes.fits(&Options::default()).map(Option::unwrap);
    assert!((exponential.slope + 2.0_f64.ln()).abs() < 1e-12);
    assert!(exponential.points == 11 && power.r_squared < exponential.r_squared);
}

fn web_of_traits(species: &[&[u16]]) -> FoodWeb {
    let species = species.iter().enumerate().map(|(number, traits)| Species {
        traits: traits.to_vec(),
        population: Some(3_f64.powi(number as i32)),
        ..Species::named(number.to_string())
    });
    zoo::assemble(species.collect(), Vec::new(), Some(0))
}

#[test]
fn top_traits_come_from_the_closing_webs_and_leave_out_the_resource() {
    let options = Options { top_traits: 2, recurrence_sample: 3, ..Options::default() };
    let early = web_of_traits(&[&[0, 1], &[2, 3], &[2, 3]]);
    let late = web_of_traits(&[&[0, 1], &[7, 9], &[8, 9], &[5, 8], &[4, 9]]);
    let mut history = History::new(&options, Basal::Any, &early);
    for (step, feature) in [1, 1, 2, 1, 3, 2].into_iter().enumerate() {
        let event = Event { child: Some("x"), child_traits: &[feature], ..Event::default() };
        history.observe(event, if step < 4 { &early } else { &late }, step >= 4);
    }
    let traits = history.traits.unwrap();
    assert_eq!(traits.top_traits(), [(9, 2), (8, 2)]);
    assert!(traits.periods.total().iter().take(3).eq([(2, 8), (3, 8), (4, 2)]));
    assert!(history.recurrence.unwrap().distribution().into_iter().eq([(1, 2), (3, 1)]));
    // The populations are 3, 9, 27 and 81.
    let classes = [(2.0, 1), (4.0, 0), (8.0, 1), (16.0, 1), (32.0, 0), (64.0, 1)];
    assert_eq!(abundance_classes(&late), classes);
}

#[test]
fn the_trait_index_is_the_mean_share_in_common() {
    let mut comparison = TraitComparison::default();
    comparison.add(0..10);
    assert_eq!(comparison.index(&Options::default()), None);
    comparison.add(7..17);
    assert_eq!(comparison.index(&Options::default()), Some(0.3));
    comparison.add(0..10);
    assert_eq!(comparison.index(&Options::default()), Some(16.0 / 30.0));
}

/// A chain of up to six, in which children replace random species.
fn drift(options: &Options, speciations: u64, seed: u64) -> History {
    let chain = |names: &[String]| {
        let links = (1..names.len()).map(|consumer| Link::new(consumer, consumer - 1));
        zoo::assemble(names.iter().map(Species::named).collect(), links.collect(), Some(0))
    };
    let mut stream = Stream::new(Seed::new(seed));
    let mut names = vec!["resource".to_owned(), "s0".to_owned()];
    let mut history = History::new(options, Basal::Any, &chain(&names));
    for number in 1..=speciations {
        let (parent, child) =
            (names[1 + stream.index(names.len() - 1)].clone(), format!("s{number}"));
        names.insert(1 + stream.index(names.len()), child.clone());
        let extinctions = usize::from(names.len() > 7);
        if extinctions > 0 {
            names.remove(1 + stream.index(names.len() - 1));
        }
        let event =
            Event { parent: Some(&parent), child: Some(&child), extinctions, child_traits: &[] };
        history.observe(event, &chain(&names), false);
    }
    history
}

#[test]
fn a_run_sixteen_times_as_long_needs_no_more_room() {
    let options =
        Options { turnover_period: 1, matching_every: 1, max_ancestors: 100, ..Options::default() };
    let bytes = |length| serde_json::to_string(&drift(&options, length, 1)).unwrap().len() as f64;
    // Only the numbers get longer.
    assert!(bytes(64_000) < 1.15 * bytes(4_000));
}

#[test]
fn a_real_history_keeps_its_books_across_a_checkpoint() {
    let options = Options { matching_every: 10, turnover_period: 50, ..Options::default() };
    let mut world = Webworld::new(&Parameters::allometric(), Seed::new(1)).unwrap();
    let mut history = History::new(&options, Basal::Any, &world.web());
    let (mut restored, mut species_time) = (history.clone(), 0);
    for done in 0..400 {
        species_time += world.species_count() - 1;
        let speciation = world.speciate().unwrap();
        assert!(!speciation.restarted);
        for history in [&mut history, &mut restored] {
            history.observe((&speciation).into(), &world.web(), done > 300);
        }
        if done % 100 == 33 {
            restored = serde_json::from_str(&serde_json::to_string(&restored).unwrap()).unwrap();
        }
    }
    assert_eq!(restored, history);
    let all = history.turnover().unwrap().total(Group::ALL);
    assert_eq!(all.births - all.deaths, world.species_count() as u64 - 1);
    assert_eq!((all.attempts, all.invasions), (400, all.births - 1));
    assert_eq!(all.mean_lifespan(), Some(species_time as f64 / all.births as f64));
    let last = history.snapshots.unwrap().webs.pop().unwrap();
    assert_eq!((last.speciation, last.web), (400, world.web()));
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn thinning_changes_neither_the_tree_nor_the_matching(
        seed: u64,
        length in 0..1500_u64,
        max_ancestors in 0..30_usize,
    ) {
        let options = Options { matching_every: 7, ..Options::default() };
        let whole = drift(&options, length, seed);
        let thinned = drift(&Options { max_ancestors, ..options }, length, seed);
        prop_assert_eq!(whole.trophic_matching(), thinned.trophic_matching());
        let [whole, thinned] = [whole, thinned].map(|history| history.lineage.unwrap());
        prop_assert_eq!(whole.newick(length), thinned.newick(length));
        prop_assert!(thinned.iter().count() <= max_ancestors + 18);
    }

    #[test]
    fn merged_periods_keep_the_totals_and_the_extremes(
        seed: u64,
        length in 1..600_u64,
        most in 2..40_usize,
    ) {
        let fine = drift(&Options::default(), length, seed);
        let options =
            Options { diversity_periods: most, snapshots: most, turnover_period: 1, ..Options::default() };
        let coarse = drift(&options, length, seed);
        let [fine_turnover, coarse_turnover] = [&fine, &coarse].map(|it| it.turnover().unwrap());
        prop_assert_eq!(fine_turnover.periods.total(), coarse_turnover.periods.total());

        let periods = coarse.diversity.unwrap().periods;
        prop_assert_eq!(periods.total(), fine.diversity.unwrap().periods.total());
        prop_assert!(periods.iter().count() <= most);
        let covered = periods.iter().flat_map(|(first, last, _)| first..=last);
        prop_assert!(covered.eq(1..=length));

        let times: Vec<_> = coarse.snapshots.unwrap().webs.iter().map(|kept| kept.speciation).collect();
        prop_assert!(((most / 2).min(length as usize)..=most).contains(&times.len()));
        prop_assert!(times.windows(2).all(|pair| pair[1] - pair[0] == times[1]));
    }
}
