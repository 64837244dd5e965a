//! The figures that fit each kind of study. Each is left out if its table has nothing to show.

mod biomass;
mod distributions;
mod ensembles;
mod evolution;
mod landscapes;
mod phylogeny;
mod stability;
mod structure;
mod sweeps;
mod time_series;

use trophos_core::web::{FoodWeb, MeasureOptions};

use super::data::Source;
use super::draw::Chart;
use super::web::{self, Stage};

/// A drawing with the words that go with it.
#[derive(Debug)]
pub(crate) struct Figure {
    /// Of its files, without the extension.
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) caption: String,
    pub(super) svg: String,
}

impl Figure {
    pub(crate) fn of(
        chart: &Chart,
        name: &str,
        title: &str,
        caption: impl Into<String>,
    ) -> Option<Self> {
        let (svg, caption) = (chart.svg(title)?, caption.into());
        Some(Self { name: name.replace('_', "-"), title: title.to_owned(), caption, svg })
    }
}

#[derive(Debug)]
pub(super) struct Section {
    pub(super) title: &'static str,
    pub(super) figures: Vec<Figure>,
}

/// All that is drawn of a run or a web.
#[derive(Debug)]
pub(super) struct Gallery {
    /// The figures that answer the study's question, if it is about more than one web.
    pub(super) main: Vec<Figure>,
    pub(super) stages: Vec<Stage>,
    pub(super) sections: Vec<Section>,
}

impl Gallery {
    pub(super) fn of_run(source: &Source) -> Self {
        let options = measure_options(source);
        let is_webworld = source.run.model() == "webworld";
        let last = source.example().and_then(|folder| web::final_web(folder, is_webworld));
        let stages =
            source.example().map(|it| web::stages(it, last.as_ref(), &options)).unwrap_or_default();
        let others = source.focus().into_iter().flat_map(|group| &group.folders);
        let others = others.filter(|&folder| Some(&**folder) != source.example());
        let others = others.filter_map(|folder| web::final_web(folder, is_webworld));
        let mut census = structure::Census::default();
        last.into_iter().chain(others).for_each(|(_, web)| census.add(&web, &options));

        let sections = [
            ("Through time", joined([biomass::trajectories(source), time_series::figures(source)])),
            ("The landscape", landscapes::figures(source)),
            ("Evolution", evolution::figures(source, &stages)),
            (
                "Structure",
                joined([
                    census.figures(&source.about_focus(census.webs)),
                    ensembles::scaling(source),
                ]),
            ),
            ("Extinctions", distributions::figures(source)),
            ("Stability", joined([ensembles::stability(source), stability::figures(source)])),
        ];
        let sections = sections.map(|(title, figures)| Section { title, figures }).into();
        Self {
            main: joined([sweeps::figures(source), ensembles::histograms(source)]),
            stages,
            sections,
        }
    }

    pub(super) fn of_web(web: &FoodWeb) -> Self {
        let (options, mut census) = (MeasureOptions::default(), structure::Census::default());
        census.add(web, &options);
        Self {
            main: Vec::new(),
            stages: vec![Stage { speciation: None, picture: web::Picture::of(web, &options) }],
            sections: vec![Section { title: "Structure", figures: census.figures("") }],
        }
    }
}

fn joined(lists: [Vec<Figure>; 2]) -> Vec<Figure> {
    lists.into_iter().flatten().collect()
}

/// Those that give the roles and levels of the run's own tables.
fn measure_options(source: &Source) -> MeasureOptions {
    let (run, point) = (&source.run, source.focus_point());
    let mut options = run.setting::<MeasureOptions>(point, "measures").unwrap_or_default();
    if let Some(basal) = run.setting(point, "record.basal") {
        (options.basal, options.use_weights) = (basal, true);
    }
    options
}

/// A column's name as the title of an axis.
pub(crate) fn label(column: &str) -> String {
    let words = match column {
        "link_density" => "Links per species",
        "richness" => "Surviving species",
        "mean_range" => "Mean range in patches",
        "mean_lifespan" => "Mean lifespan (speciations)",
        "max_chain_level" => "Highest chain level",
        "max_trophic_level" => "Highest trophic level",
        "robustness_random" => "Robustness, random order",
        "robustness_most_connected" => "Robustness, most connected first",
        "robustness_least_connected" => "Robustness, least connected first",
        other => other,
    };
    let mut letters = words.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A fitted constant, with a true minus sign.
pub(crate) fn constant(value: f64) -> String {
    format!("{value:.2}").replace('-', "−")
}

/// The least and the greatest `x`.
pub(crate) fn span(points: &[(f64, f64)]) -> (f64, f64) {
    points.iter().fold((f64::MAX, f64::MIN), |(low, high), &(x, _)| (low.min(x), high.max(x)))
}
