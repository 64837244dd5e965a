use super::*;

fn chain() -> Community {
    let food_web = web(&[&[], &[0], &[1]]);
    let parameters = Preset::End.parameters();
    settled(Community::new(&food_web, &parameters, Seed::new(0)).unwrap(), 2e4)
}

#[test]
fn window_measures_have_their_closed_forms() {
    let series = Series::from_rows(&[[9.0, 9.0, 9.0], [1.0, 3.0, 0.0], [3.0, 1.0, 0.0]]).unwrap();
    let window = series.window(2, 0.0);
    let entropy = libm::log(4.0) - 0.75 * libm::log(3.0);
    let found = [
        Some(window.total_biomass()),
        Some(window.persistence()),
        window.evenness(),
        window.shannon_diversity(),
        window.inverse_simpson(),
        window.population_stability(),
        window.species_variability(),
        window.uncorrected().species_variability(),
        window.synchrony(),
        window.community_variability(),
    ];
    let (variation, evenness) = (0.5_f64.sqrt(), entropy / libm::log(2.0));
    let expected = [
        4.0,
        2.0 / 3.0,
        evenness,
        libm::exp(entropy),
        1.6,
        -1.125 * variation,
        variation,
        0.5,
        0.,
        0.,
    ];
    assert_close(&found.map(Option::unwrap), &expected, 1e-14);
    assert_eq!((window.minima(), window.maxima()), (vec![1.0, 1.0, 0.0], vec![3.0, 3.0, 0.0]));

    let dead = Series::from_rows(&[[0.0; 2]; 2]).unwrap();
    let dead = dead.window(2, 0.0);
    assert_eq!((dead.total_biomass(), dead.richness(), dead.persistence()), (0.0, 0.0, 0.0));
    assert_eq!([dead.evenness(), dead.inverse_simpson(), dead.population_stability()], [None; 3]);
}

#[test]
fn isolated_producers_and_starving_consumers_are_found() {
    // `c` has lost its prey, `d` eats `c`, and `f` and `g` eat only each other.
    let food_web = web(&[&[], &[], &[1], &[2], &[], &[6], &[5], &[4]]);
    let condition = start(&food_web, &[1., 0., 1., 1., 1., 1., 1., 1.], |_| {}).condition();
    assert_eq!(condition.components, 4);
    assert_eq!(condition.isolated_producers, [0]);
    assert_eq!(condition.starving_consumers, [2, 3, 5, 6]);
}

#[test]
fn eigenvalues_of_awkward_matrices_are_found() {
    let resilience =
        |rows: &[Vec<f64>]| SquareMatrix::from_rows(rows).unwrap().resilience().unwrap();
    for size in 1..12 {
        let next = |row: usize| (0..size).map(|j| f64::from(j == (row + 1) % size)).collect();
        assert_close(&[resilience(&(0..size).map(next).collect::<Vec<_>>())], &[1.0], 1e-10);
        assert_eq!(resilience(&vec![vec![0.0; size]; size]), 0.0);
    }
    assert_close(&[resilience(&[vec![-1.0, -5.0], vec![5.0, -2.0]])], &[-1.5], 1e-14);
    let sheared = SquareMatrix::from_rows(&[vec![-1.0, 10.0], vec![0.0, -1.0]]).unwrap();
    assert_close(
        &[sheared.resilience().unwrap(), sheared.reactivity().unwrap()],
        &[-1.0, 4.0],
        1e-14,
    );
}

#[test]
fn two_competitors_have_their_closed_form_sensitivity() {
    let rivals = |competition: f64| {
        let community = start(&web(&[&[], &[], &[]]), &[2.0 / 3.0, 0.0, 2.0 / 3.0], |p| {
            (p.growth.productivity, p.growth.competition) =
                (Productivity::Competitive, competition.into());
        });
        community.linearize().unwrap()
    };
    let linear = rivals(0.5);
    assert_eq!(linear.species(), [0, 2]);
    assert_close(&linear.interactions().rows().concat(), &[-1.0, -0.5, -0.5, -1.0], 1e-14);
    assert_close(&linear.resistance().unwrap(), &[-2.0 / 3.0; 2], 1e-14);
    assert_close(&linear.keystoneness().unwrap(), &[2.0 / 3.0; 2], 1e-14);
    assert_close(&[linear.jacobian().resilience().unwrap()], &[-1.0 / 3.0], 1e-14);
    assert_eq!(rivals(1.0).sensitivity(), None);
}

#[test]
fn simulated_resistance_tends_to_the_linear_one() {
    let protocol = Protocol { added_mortality: 1e-5, settling_time: 2e4, ..Default::default() };
    let simulated = chain().simulated_resistance(&[0, 1, 2], &protocol, &never).unwrap();
    assert_close(&simulated, &chain().linearize().unwrap().resistance().unwrap(), 5e-3);
}

#[test]
fn a_chain_loses_all_above_a_removal() {
    let (community, protocol) = (chain(), Protocol::default());
    let lost = |species| community.secondary_extinctions(species, &protocol, &never).unwrap();
    assert_eq!([lost(0), lost(1), lost(2)], [vec![1, 2], vec![2], vec![]]);
    assert_eq!(community.living_web().links().len(), 2);
    assert!(community.secondary_extinctions(3, &protocol, &never).is_err());

    // The six orders leave 3, 3, 1, 2, 0 and 1 species lost before their turn, in 18 removals.
    let protocol = Protocol { removal_orders: 300, ..protocol };
    let robustness = community.robustness(&protocol, Seed::new(1), &never).unwrap();
    assert_close(&[robustness.unwrap()], &[18.0 / 10.0], 0.1);
    let plants = start(&web(&[&[], &[]]), &[1.0; 2], |_| {});
    assert_eq!(plants.robustness(&protocol, Seed::new(1), &never), Ok(None));
}
