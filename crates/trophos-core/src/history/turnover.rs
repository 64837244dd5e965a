//! Births, deaths, invasions and biomass of each group, period by period.

use serde::{Deserialize, Serialize};

use super::groups::{Career, Standing};
use super::sampled_roles::SampledRoles;
use super::{Group, Lifespans, Options, Period, Periods};
use crate::statistics::ratio;
use crate::web::Species;

const MOST_PERIODS: usize = 256;

/// What befell one group in one period. Only species that survived their first settling count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    /// The species born in the period that spent most of their lives in the group.
    pub births: u64,
    /// The sum of their lifespans.
    lifespans: u64,
    /// The species that died in the period, as members.
    pub deaths: u64,
    /// The speciations whose parent was a member. Immigrants count only among all.
    pub attempts: u64,
    /// Those in which the newcomer survived.
    pub invasions: u64,
    /// The members' number, population and biomass, each summed over the period's webs.
    pub stock: [f64; 3],
}

impl Tally {
    pub fn mean_lifespan(&self) -> Option<f64> {
        ratio(self.lifespans as f64, self.births as f64)
    }

    pub fn invasion_success(&self) -> Option<f64> {
        ratio(self.invasions as f64, self.attempts as f64)
    }

    fn add_stock(&mut self, stock: [f64; 3]) {
        self.stock.iter_mut().zip(stock).for_each(|(sum, more)| *sum += more);
    }
}

type Tallies = [Tally; Group::COUNT];

impl Period for Tallies {
    fn absorb(&mut self, other: &Self) {
        for (tally, more) in self.iter_mut().zip(other) {
            tally.births += more.births;
            tally.lifespans += more.lifespans;
            tally.deaths += more.deaths;
            tally.attempts += more.attempts;
            tally.invasions += more.invasions;
            tally.add_stock(more.stock);
        }
    }
}

/// The comings and goings of species (Abernethy, McCartney & Glass 2019, §3.2).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Turnover {
    /// A tally for each of [`Group::each`].
    pub periods: Periods<Tallies>,
    pub lifespans: Lifespans,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sampled: Option<SampledRoles>,
}

impl Turnover {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            periods: Periods::new(options.turnover_period, MOST_PERIODS),
            lifespans: Lifespans::new(options.longest_lived),
            sampled: (options.roles_every > 0).then(|| SampledRoles::new(options.roles_every)),
        }
    }

    /// One group's tally over the whole run.
    pub fn total(&self, group: Group) -> Tally {
        self.periods.total()[group.0]
    }

    /// The mean lifespan of each of [`Group::roles`], as samples tell them apart.
    pub fn sampled_lifespans(&self) -> [Option<f64>; 3] {
        self.sampled.as_ref().map_or([None; 3], |it| it.lifespans.each_ref().map(|of| of.mean()))
    }

    pub(super) fn observe(
        &mut self,
        now: u64,
        parent: Option<Standing>,
        has_invaded: bool,
        living: &[(&Species, Standing)],
    ) {
        let tallies = self.periods.at(now);
        let groups = parent.map(Standing::groups);
        for group in groups.as_ref().map_or(&[Group::ALL][..], |groups| groups) {
            tallies[group.0].attempts += 1;
            tallies[group.0].invasions += u64::from(has_invaded);
        }
        for (species, standing) in living {
            let stock = [1.0, species.population.unwrap_or(0.0), species.biomass().unwrap_or(0.0)];
            standing.groups().into_iter().for_each(|group| tallies[group.0].add_stock(stock));
        }
        if let Some(sampled) = &mut self.sampled {
            sampled.observe(now, living);
        }
    }

    /// Counts a life that has ended, by its `death` or with the run.
    pub(super) fn close(&mut self, name: &str, career: &Career, death: Option<u64>) {
        let cohort = self.periods.at(career.birth);
        for group in career.usual_groups() {
            cohort[group.0].births += 1;
            cohort[group.0].lifespans += career.lifespan();
        }
        if let Some(death) = death {
            let tallies = self.periods.at(death);
            career.standing.groups().into_iter().for_each(|group| tallies[group.0].deaths += 1);
        }
        self.lifespans.add(name, career, death);
        if let Some(sampled) = &mut self.sampled {
            sampled.close(name, career.lifespan());
        }
    }
}
