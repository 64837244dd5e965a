//! Runs table 4 of Abernethy, McCartney & Glass (2019) under each reading of its method.
//!
//! ```text
//! cargo run --release --example readings -- STARTS SPECIATIONS [PATTERN]
//! ```
//!
//! A pattern such as `10,*,true` picks readings by their first cells. Each reading gives a row of CSV.

mod reading;
mod web;

use std::process::ExitCode;

use reading::Reading;
use trophos_core::random::{Seed, Stream};
use web::{Rules, Web};

const COMPETITION: f64 = 0.6;
const RESOURCE: f64 = 5e4;
/// Short runs share their trait scores, which would take longer to draw than the runs to make.
const SPECIATIONS_PER_DRAW: usize = 10_000;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let number = |place: usize| arguments.get(place)?.parse().ok().filter(|&it: &usize| it > 0);
    let (Some(starts), Some(speciations)) = (number(0), number(1)) else {
        eprintln!("usage: readings STARTS SPECIATIONS [PATTERN]");
        return ExitCode::FAILURE;
    };
    let pattern = arguments.get(2).map_or("*", String::as_str);
    let is_wanted = |reading: &Reading| {
        let cells = reading.cells();
        let fits =
            |(cell, wanted): (&str, &str)| wanted == "*" || wanted.split('|').any(|it| it == cell);
        cells.split(',').zip(pattern.split(',')).all(fits)
    };
    println!(
        "{},starts,failed,failed_first,latest_failure,from_10,from_20,consumers,met_limit",
        Reading::COLUMNS
    );
    for reading in Reading::all().into_iter().filter(is_wanted) {
        println!("{},{}", reading.cells(), run(reading, starts, speciations));
    }
    ExitCode::SUCCESS
}

fn run(reading: Reading, starts: usize, speciations: usize) -> String {
    let mut stream = Stream::new(Seed::new(1));
    let mut rules = Rules::draw(COMPETITION, RESOURCE, &mut stream);
    // The timestep of each failure, counting the founder's own, and the size of each other web.
    let (mut failures, mut sizes) = (Vec::new(), Vec::new());
    for start in 1..=starts {
        let (mut web, mut timestep) = (Web::found(&rules, reading, &mut stream), 1);
        while web.consumers() > 0 && timestep < speciations {
            web.speciate(&mut stream);
            timestep += 1;
            if web.has_met_limit {
                return format!("{start},,,,,,,true");
            }
        }
        if web.consumers() == 0 {
            failures.push(timestep)
        } else {
            sizes.push(web.consumers())
        }
        if start.is_multiple_of(SPECIATIONS_PER_DRAW.div_ceil(speciations)) {
            rules = Rules::draw(COMPETITION, RESOURCE, &mut stream);
        }
    }
    let count =
        |list: &[usize], test: fn(&usize) -> bool| list.iter().filter(|it| test(it)).count();
    format!(
        "{starts},{},{},{},{},{},{:.2},false",
        failures.len(),
        count(&failures, |&timestep| timestep == 1),
        failures.iter().max().unwrap_or(&0),
        count(&sizes, |&size| size >= 10),
        count(&sizes, |&size| size >= 20),
        sizes.iter().sum::<usize>() as f64 / sizes.len().max(1) as f64
    )
}
