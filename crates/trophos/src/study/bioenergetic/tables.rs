//! The tables of a bio-energetic replicate.

use trophos_core::bioenergetic::terms::Class;
use trophos_core::bioenergetic::{Cause, Community, Flows, Linearization, Series, Trajectory};
use trophos_core::parameters;

use super::analysis::Findings;
use crate::formats::cell::{number, text};
use crate::study::StudyError;
use crate::study::run::Replicate;

type Written = Result<(), StudyError>;
type Flow = (&'static str, fn(&Flows) -> &[f64]);

const FLOWS: [Flow; 5] = [
    ("growth", |flows| &flows.growth),
    ("assimilation", |flows| &flows.assimilation),
    ("predation", |flows| &flows.predation),
    ("respiration", |flows| &flows.respiration),
    ("deaths", |flows| &flows.deaths),
];

parameters! {
    /// The `[record]` table.
    pub(in crate::study) struct Record {
        /// biomass.csv: every species' biomass at every recorded time.
        trajectories: bool = true;
        /// flows.csv: every species' gains and losses at each time in the window.
        flows: bool = false;
        /// simulation.json, in the layout of BioEnergeticFoodWebs.jl.
        json: bool = false;
    }
}

pub(super) fn write(
    record: &Record,
    replicate: &Replicate,
    community: &Community,
    trajectory: &Trajectory,
    findings: &Findings,
) -> Written {
    let names = community.species().iter().map(|species| text(&species.name).into_owned());
    let writer = Writer { replicate, community, trajectory, names: names.collect() };
    writer.timeseries()?;
    writer.populations(findings)?;
    writer.links()?;
    writer.final_web()?;
    if record.trajectories {
        writer.biomass()?;
    }
    if record.flows {
        writer.flows()?;
    }
    if let Some(linearization) = &findings.linearization {
        writer.jacobian(linearization)?;
    }
    Ok(())
}

struct Writer<'a> {
    replicate: &'a Replicate<'a>,
    community: &'a Community,
    trajectory: &'a Trajectory,
    /// As cells.
    names: Vec<String>,
}

impl Writer<'_> {
    fn table<Row: IntoIterator<Item: AsRef<str>>>(
        &self,
        name: &str,
        header: impl IntoIterator<Item: AsRef<str>>,
        rows: impl IntoIterator<Item = Row>,
    ) -> Written {
        let mut table = self.replicate.table(name, header)?;
        rows.into_iter().try_for_each(|row| table.row(row))?;
        table.finish()
    }

    fn timeseries(&self) -> Written {
        let (run, stocks) = (self.trajectory, self.community.nutrient_stocks().len());
        let header = ["time", "total_biomass", "living_species"].map(str::to_owned).into_iter();
        let states = run.biomass().rows().zip(run.nutrient_stocks().rows());
        let rows = run.times().iter().zip(states).map(|(&time, (biomass, stocks))| {
            let living = biomass.iter().filter(|&&biomass| biomass > 0.0).count() as f64;
            [time, biomass.iter().sum(), living]
                .into_iter()
                .chain(stocks.iter().copied())
                .map(number)
        });
        self.table("timeseries.csv", header.chain((1..=stocks).map(nutrient)), rows)
    }

    fn biomass(&self) -> Written {
        let mut table = self.replicate.table("biomass.csv", ["time", "species", "biomass"])?;
        for (&time, row) in self.trajectory.times().iter().zip(self.trajectory.biomass().rows()) {
            let time = number(time);
            for (name, &biomass) in self.names.iter().zip(row) {
                table.row([&time, name, &number(biomass)])?;
            }
        }
        table.finish()
    }

    fn flows(&self) -> Written {
        let (times, flows) = (self.trajectory.times(), self.trajectory.flows());
        let rows =
            times[times.len() - flows.len()..].iter().zip(flows).flat_map(|(&time, flows)| {
                self.names.iter().enumerate().map(move |(species, name)| {
                    let values = FLOWS.map(|(_, of)| number(of(flows)[species]));
                    [number(time), name.clone()].into_iter().chain(values)
                })
            });
        self.table(
            "flows.csv",
            ["time", "species"].into_iter().chain(FLOWS.map(|flow| flow.0)),
            rows,
        )
    }

    /// A row for every species, dead or alive.
    fn populations(&self, findings: &Findings) -> Written {
        let (community, window) = (self.community, self.trajectory.window());
        let count = self.names.len();
        let all = |values: &[f64]| values.iter().copied().map(number).collect::<Vec<_>>();
        let some = |values: Vec<(usize, f64)>| {
            let mut cells = vec![String::new(); count];
            values.into_iter().for_each(|(species, value)| cells[species] = number(value));
            cells
        };
        let of_living = |values: Option<Vec<f64>>| {
            some(community.living().into_iter().zip(values.unwrap_or_default()).collect())
        };
        let losses = community.extinctions().iter().map(|loss| (loss.species, loss.time));
        let mut columns = Vec::new();
        let mut add = |name: &str, cells| columns.push((name.to_owned(), cells));
        add("species", self.names.clone());
        add("class", (0..count).map(|species| self.class(species).to_owned()).collect());
        add("fate", self.fates());
        add("extinction_time", some(losses.collect()));
        add("body_mass", all(community.body_masses()));
        add("initial_biomass", all(self.trajectory.biomass().rows().next().unwrap_or_default()));
        add("final_biomass", all(community.biomass()));
        add("mean_biomass", all(&window.means()));
        add("sd_biomass", all(&window.deviations()));
        add("min_biomass", all(&window.minima()));
        add("max_biomass", all(&window.maxima()));
        for (name, of) in FLOWS.into_iter().filter(|_| !self.trajectory.flows().is_empty()) {
            let series =
                Series::from_rows(&self.trajectory.flows().iter().map(of).collect::<Vec<_>>())?;
            let window = series.window(usize::MAX, 0.0);
            add(&format!("mean_{name}"), all(&window.means()));
            add(&format!("sd_{name}"), all(&window.deviations()));
        }
        if let Some(linearization) = &findings.linearization {
            add("resistance", of_living(linearization.resistance()));
            add("keystoneness", of_living(linearization.keystoneness()));
        }
        if let Some(changes) = &findings.simulated_resistance {
            let living = community.living().into_iter();
            add("simulated_resistance", some(living.map(|i| (i, changes[i])).collect()));
        }
        let rows = (0..count).map(|species| columns.iter().map(move |(_, cells)| &cells[species]));
        self.table("populations.csv", columns.iter().map(|(name, _)| name), rows)
    }

    fn class(&self, species: usize) -> &'static str {
        let rates = self.community.rates();
        match rates.classes[species] {
            Class::Producer => "producer",
            _ if rates.grows[species] => "mixotroph",
            Class::Invertebrate => "invertebrate",
            Class::Vertebrate => "vertebrate",
        }
    }

    fn fates(&self) -> Vec<String> {
        let mut fates = vec!["alive"; self.names.len()];
        let condition = self.community.condition();
        condition.isolated_producers.iter().for_each(|&species| fates[species] = "isolated");
        condition.starving_consumers.iter().for_each(|&species| fates[species] = "starving");
        for loss in self.community.extinctions() {
            fates[loss.species] = if loss.cause == Cause::Absent { "absent" } else { "extinct" };
        }
        fates.into_iter().map(str::to_owned).collect()
    }

    /// The links that the run began with.
    fn links(&self) -> Written {
        let name = |species: usize| self.names[species].as_str();
        let links = self.community.rates().web.links().iter();
        let rows = links.map(|link| [link.consumer, link.prey].map(name));
        self.table("initial_links.csv", ["consumer", "prey"], rows)?;
        let others = self.community.non_trophic_links();
        if others.is_empty() {
            return Ok(());
        }
        let rows =
            others.into_iter().map(|(layer, actor, target)| [layer, name(actor), name(target)]);
        self.table("non_trophic_links.csv", ["layer", "actor", "target"], rows)
    }

    fn final_web(&self) -> Written {
        let (web, living) = (self.community.living_web(), self.community.living());
        let name = |position: usize| self.names[living[position]].clone();
        let rows = web.species().iter().zip(web.chain_levels()).enumerate().map(
            |(i, (species, level))| {
                let biomass = Some(self.community.biomass()[living[i]]);
                let values = [species.population, species.body_size, biomass, level.map(f64::from)];
                [name(i)].into_iter().chain(values.map(number))
            },
        );
        let header = ["species", "population", "body_size", "biomass", "chain_level"];
        self.table("species.csv", header, rows)?;
        let rows = web
            .links()
            .iter()
            .map(|link| [name(link.consumer), name(link.prey), number(link.weight)]);
        self.table("links.csv", ["consumer", "prey", "flow"], rows)
    }

    fn jacobian(&self, linear: &Linearization) -> Written {
        let species = linear.species().iter().map(|&species| self.names[species].clone());
        let stocks = (1..=self.community.nutrient_stocks().len()).map(nutrient);
        let names: Vec<_> = species.chain(stocks).collect();
        let sensitivity = linear.sensitivity().map(|matrix| matrix.rows()).unwrap_or_default();
        let matrices = [linear.jacobian().rows(), linear.interactions().rows(), sensitivity];
        let cells =
            (0..names.len()).flat_map(|row| (0..names.len()).map(move |column| (row, column)));
        let rows = cells.map(|(row, column)| {
            let entry = |matrix: &Vec<Vec<f64>>| matrix.get(row)?.get(column).copied();
            let values = matrices.each_ref().map(|matrix| number(entry(matrix)));
            [names[row].clone(), names[column].clone()].into_iter().chain(values)
        });
        self.table(
            "jacobian.csv",
            ["target", "actor", "jacobian", "interaction", "sensitivity"],
            rows,
        )
    }
}

fn nutrient(number: usize) -> String {
    format!("nutrient_{number}")
}
