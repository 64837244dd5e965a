//! The model of §2 of the paper, in plain loops that share no code with the engines.

use trophos_core::random::Stream;

use crate::reading::{Converged, Reading, Reset, Steady};

const POOL: usize = 500;
const TRAITS: usize = 10;
const EFFICIENCY: f64 = 0.1;
const SATURATION: f64 = 0.005;
const FLOOR: f64 = 1e-6;
const EULER_STEP: f64 = 0.2;
const EFFORT_TOLERANCE: f64 = 0.1;
const POPULATION_TOLERANCE: f64 = 1.0;
const LONGEST_PERIOD: usize = 10;
const LIMIT: usize = 100_000;
/// Lines are padded to so many numbers, which lets the compiler treat them at once.
const BLOCK: usize = 8;

/// `β`, and the parameters that the paper varies.
pub(crate) struct Rules {
    trait_scores: Vec<f64>,
    competition: f64,
    resource: f64,
}

impl Rules {
    pub(crate) fn draw(competition: f64, resource: f64, stream: &mut Stream) -> Self {
        let mut trait_scores = vec![0.0; POOL * POOL];
        for row in 0..POOL {
            for column in 0..row {
                let score = stream.normal();
                trait_scores[row * POOL + column] = score;
                trait_scores[column * POOL + row] = -score;
            }
        }
        Self { trait_scores, competition, resource }
    }

    fn advantage(&self, of: &[usize], over: &[usize]) -> f64 {
        let row =
            |one: &usize| over.iter().map(|it| self.trait_scores[one * POOL + it]).sum::<f64>();
        of.iter().map(row).sum::<f64>() / TRAITS as f64
    }
}

/// One species, with its line of each matrix. The resource comes first.
#[derive(Default)]
struct Species {
    traits: Vec<usize>,
    population: f64,
    /// Its earlier populations in this settling, the latest last.
    past: Vec<f64>,
    was_steady: bool,
    scores: Vec<f64>,
    competition: Vec<f64>,
    efforts: Vec<f64>,
    rates: Vec<f64>,
}

impl Species {
    fn lines(&mut self) -> [&mut Vec<f64>; 4] {
        [&mut self.scores, &mut self.competition, &mut self.efforts, &mut self.rates]
    }

    fn share_equally(&mut self) {
        let prey = self.scores.iter().filter(|&&score| score > 0.0).count() as f64;
        for (effort, &score) in self.efforts.iter_mut().zip(&self.scores) {
            *effort = if score > 0.0 { 1.0 / prey } else { 0.0 };
        }
    }

    fn repeats(&self, period: usize) -> bool {
        let then = self.past.iter().nth_back(period - 1);
        then.is_some_and(|then| (self.population - then).abs() <= POPULATION_TOLERANCE)
    }

    fn has_stood_still(&self) -> bool {
        let latest = self.past.iter().chain([&self.population]).rev().take(LONGEST_PERIOD + 1);
        self.past.len() >= LONGEST_PERIOD
            && latest
                .clone()
                .zip(latest.skip(1))
                .all(|(a, b)| (a - b).abs() <= POPULATION_TOLERANCE)
    }
}

pub(crate) struct Web<'a> {
    rules: &'a Rules,
    reading: Reading,
    species: Vec<Species>,
    /// `N_j`, and `S_kj f_kj N_k` with a line for each `k`.
    supplies: Vec<f64>,
    pressures: Vec<f64>,
    /// Whether a settling has run to the limit, which the paper never saw.
    pub(crate) has_met_limit: bool,
}

fn draw_traits(mut traits: Vec<usize>, stream: &mut Stream) -> Vec<usize> {
    while traits.len() < TRAITS {
        let candidate = stream.index(POOL);
        if let Err(place) = traits.binary_search(&candidate) {
            traits.insert(place, candidate);
        }
    }
    traits
}

impl<'a> Web<'a> {
    /// A resource and a settled founder, if that has survived.
    pub(crate) fn found(rules: &'a Rules, reading: Reading, stream: &mut Stream) -> Self {
        let mut web = Self {
            rules,
            reading,
            species: vec![],
            supplies: vec![],
            pressures: vec![],
            has_met_limit: false,
        };
        let resource = draw_traits(Vec::new(), stream);
        let mut founder = resource.clone();
        while founder == resource || rules.advantage(&founder, &resource) <= 0.0 {
            founder = draw_traits(Vec::new(), stream);
        }
        web.add(resource, rules.resource / EFFICIENCY);
        web.add(founder, 1.0);
        web.settle();
        web
    }

    pub(crate) fn consumers(&self) -> usize {
        self.species.len() - 1
    }

    fn add(&mut self, traits: Vec<usize>, population: f64) {
        let new = self.species.len();
        self.species.push(Species { traits, population, ..Species::default() });
        self.pad();
        let (residents, [newcomer]) = self.species.split_at_mut(new) else { return };
        newcomer.competition[new] = 1.0;
        for (old, resident) in residents.iter_mut().enumerate() {
            let advantage = self.rules.advantage(&newcomer.traits, &resident.traits);
            newcomer.scores[old] = advantage.max(0.0);
            if old > 0 && advantage < 0.0 {
                (resident.scores[new], resident.efforts[new]) = (-advantage, FLOOR);
            }
            let shared = newcomer.traits.iter().filter(|it| resident.traits.contains(it)).count();
            let baseline = self.rules.competition;
            newcomer.competition[old] = baseline + (1.0 - baseline) * shared as f64 / TRAITS as f64;
            resident.competition[new] = newcomer.competition[old];
        }
        newcomer.share_equally();
    }

    fn pad(&mut self) {
        let width = self.species.len().next_multiple_of(BLOCK);
        self.species.iter_mut().flat_map(Species::lines).for_each(|line| line.resize(width, 0.0));
    }

    /// Removes those that are too few or cannot feed, and says whether there were any.
    fn remove_dead(&mut self, is_dead: impl Fn(f64) -> bool) -> bool {
        let before = self.species.len();
        while let Some(dead) = (1..self.species.len()).find(|&one| {
            let Species { population, scores, .. } = &self.species[one];
            is_dead(*population) || scores.iter().all(|&score| score == 0.0)
        }) {
            self.species.remove(dead);
            self.species.iter_mut().flat_map(Species::lines).for_each(|line| _ = line.remove(dead));
            self.pad();
        }
        self.species.len() < before
    }

    pub(crate) fn speciate(&mut self, stream: &mut Stream) {
        let populations = self.species[1..].iter().map(|one| one.population);
        let mut left = stream.uniform() * populations.clone().sum::<f64>();
        let passed = populations.take_while(|population| {
            left -= population;
            left >= 0.0
        });
        let parent = (1 + passed.count()).min(self.consumers());
        let mut traits = self.species[parent].traits.clone();
        traits.remove(stream.index(TRAITS));
        let traits = draw_traits(traits, stream);
        self.species[parent].population -= 1.0;
        match self.species.iter().position(|one| one.traits == traits) {
            Some(0) => {}
            Some(twin) => self.species[twin].population += 1.0,
            None => self.add(traits, 1.0),
        }
        let spares_parent = self.reading.spares_parent;
        self.remove_dead(
            |population| if spares_parent { population <= 0.0 } else { population < 1.0 },
        );
        if self.reading.reset == Reset::EachSpeciation {
            self.species.iter_mut().for_each(Species::share_equally);
        }
        self.settle();
    }

    fn settle(&mut self) {
        let mut steps = self.forget();
        for _ in 0..LIMIT {
            if self.reading.reset == Reset::EachStep {
                self.species.iter_mut().for_each(Species::share_equally);
            }
            let _ = (0..LIMIT).find(|&sweep| self.sweep() && sweep >= self.sweeps_to_compare());
            self.grow();
            steps += 1;
            if self.remove_dead(|population| population < 1.0) && self.reading.forgets {
                steps = self.forget();
            } else if steps >= self.reading.least_steps && self.is_steady() {
                return;
            }
        }
        self.has_met_limit = true;
    }

    /// Rates can be compared only with those of an earlier sweep of the same step.
    fn sweeps_to_compare(&self) -> usize {
        usize::from(matches!(
            self.reading.converged,
            Converged::RelativeRates | Converged::AbsoluteRates
        ))
    }

    fn forget(&mut self) -> usize {
        for one in &mut self.species {
            one.past.clear();
            one.was_steady = false;
        }
        0
    }

    fn is_steady(&mut self) -> bool {
        let periods = || 1..=LONGEST_PERIOD;
        let has_period = |one: &Species| periods().any(|period| one.repeats(period));
        let consumers = &mut self.species[1..];
        match self.reading.steady {
            Steady::Together => {
                periods().any(|period| consumers.iter().all(|one| one.repeats(period)))
            }
            Steady::Apart => consumers.iter().all(has_period),
            Steady::Throughout => consumers.iter().all(Species::has_stood_still),
            Steady::Once => {
                consumers.iter_mut().for_each(|one| one.was_steady |= has_period(one));
                consumers.iter().all(|one| one.was_steady)
            }
        }
    }

    /// Equation 1, and then the efforts. True if they have converged.
    fn sweep(&mut self) -> bool {
        let width = self.species[0].scores.len();
        self.supplies.clear();
        self.supplies.extend(self.species.iter().map(|one| one.population));
        self.supplies.resize(width, 1.0);
        self.pressures.clear();
        for Species { scores, efforts, population, .. } in &self.species {
            self.pressures.extend(scores.iter().zip(efforts).map(|(s, f)| s * f * population));
        }
        let on_rates = self.sweeps_to_compare() > 0;
        let (fixed, share) = match self.reading.converged {
            Converged::RelativeEfforts | Converged::RelativeRates => (0.0, EFFORT_TOLERANCE),
            _ => (EFFORT_TOLERANCE, 0.0),
        };
        let (mut has_moved, mut summed) = (false, [0.0; BLOCK]);
        for Species { scores, competition, efforts, rates, .. } in &mut self.species[1..] {
            let mut totals = [0.0; BLOCK];
            for first in (0..width).step_by(BLOCK) {
                let block = |line: &[f64]| -> [f64; BLOCK] { line[first..].as_chunks().0[0] };
                let [supplies, scores, efforts, old] =
                    [&self.supplies, scores, efforts, rates].map(|it| block(it));
                let mut demands = supplies.map(|supply| SATURATION * supply);
                for (strength, line) in competition.iter().zip(self.pressures.chunks_exact(width)) {
                    let pressures = block(line);
                    demands = std::array::from_fn(|j| demands[j] + strength * pressures[j]);
                }
                for j in 0..BLOCK {
                    let rate = scores[j] * efforts[j] * supplies[j] / demands[j];
                    has_moved |= on_rates & ((rate - old[j]).abs() > fixed + share * old[j]);
                    totals[j] += rate;
                    demands[j] = rate;
                }
                rates[first..][..BLOCK].copy_from_slice(&demands);
            }
            let per_total = 1.0 / totals.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            for (efforts, rates) in
                efforts.as_chunks_mut::<BLOCK>().0.iter_mut().zip(rates.as_chunks::<BLOCK>().0)
            {
                for j in 0..BLOCK {
                    let new =
                        if efforts[j] > 0.0 { (rates[j] * per_total).max(FLOOR) } else { 0.0 };
                    let change = (new - efforts[j]).abs();
                    has_moved |= !on_rates & (change > fixed + share * efforts[j]);
                    summed[j] += change;
                    efforts[j] = new;
                }
            }
        }
        let is_summed = self.reading.converged == Converged::SummedEfforts;
        !(has_moved || is_summed && summed.iter().sum::<f64>() > EFFORT_TOLERANCE)
    }

    /// Equation 2.
    fn grow(&mut self) {
        let mut losses = vec![0.0; self.supplies.len()];
        for Species { rates, population, .. } in &self.species[1..] {
            losses.iter_mut().zip(rates).for_each(|(lost, rate)| *lost += population * rate);
        }
        for (one, lost) in self.species.iter_mut().zip(losses).skip(1) {
            let gain = EFFICIENCY * one.rates.iter().sum::<f64>();
            one.past.push(one.population);
            one.population += EULER_STEP * (one.population * (gain - 1.0) - lost);
        }
    }
}
