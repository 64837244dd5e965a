//! Where a replicate's world comes from: a founder, a mainland, or an earlier run's final state.

use std::path::Path;

use trophos_core::ParameterError;
use trophos_core::webworld::{Origin, Parameters, Snapshot, Source, Webworld};

use super::evolution::State;
use super::islands::Mainland;
use crate::study::StudyError;
use crate::study::run::{Halt, Inputs, Replicate, read_final_state};

/// The name under which the run that `--from` gave is stored.
const FROM: &str = "from";

fn mainland_key(run: &str) -> String {
    format!("mainland-{run}")
}

pub(super) fn prepare(
    parameters: &Parameters,
    mainland: &Mainland,
    inputs: &mut Inputs,
) -> Result<(), StudyError> {
    if let Some(run) = inputs.earlier_run() {
        return keep_final_states(FROM, run, inputs, |earlier| earlier.check_heir(parameters));
    }
    match &mainland.mainland_run {
        Some(run) if parameters.source == Source::Immigration => {
            let folder = inputs.locate(run);
            keep_final_states(&mainland_key(run), &folder, inputs, |earlier| {
                earlier.check_traits(parameters)
            })
        }
        _ => Ok(()),
    }
}

/// Stores how many replicates an earlier run has, and the final state of each that is needed.
fn keep_final_states(
    key: &str,
    run: &Path,
    inputs: &mut Inputs,
    check: impl Fn(&Snapshot) -> Result<(), ParameterError>,
) -> Result<(), StudyError> {
    let count = inputs.keep(key, |_| Ok(Inputs::replicates_of(run)?.len() as u64))?;
    for number in 0..count.min(inputs.replicates()) {
        let snapshot = inputs.keep(&format!("{number:04}-{key}"), |_| {
            let folders = Inputs::replicates_of(run)?;
            let gone =
                || StudyError::in_file(run, "this run has lost replicates since it was first used");
            final_snapshot(folders.get(number as usize).ok_or_else(gone)?)
        })?;
        check(&snapshot).map_err(|error| error.within("webworld"))?;
    }
    Ok(())
}

/// Replicate `n` takes the earlier run's replicate `n`, going round again if that has fewer.
fn kept_final_state(key: &str, replicate: &Replicate) -> Result<Snapshot, StudyError> {
    let number = replicate.number() % replicate.input::<u64>(key)?.max(1);
    replicate.input(&format!("{number:04}-{key}"))
}

fn final_snapshot(replicate: &Path) -> Result<Snapshot, StudyError> {
    let snapshot = read_final_state::<State>(replicate, "Webworld")?.into_world();
    snapshot.check().map_err(|fault| StudyError::in_file(replicate, fault))?;
    Ok(snapshot)
}

pub(super) fn begin(
    parameters: &Parameters,
    mainland: &Mainland,
    replicate: &Replicate,
) -> Result<Webworld, Halt> {
    let (seed, engine, interrupted) =
        (replicate.seed(), replicate.engine(), replicate.interrupter());
    if replicate.has_earlier_run() {
        return Ok(kept_final_state(FROM, replicate)?.continue_under(
            parameters,
            seed,
            engine,
            &interrupted,
        )?);
    }
    let mainland = match (replicate.prerequisite(), &mainland.mainland_run) {
        (Some(evolved), _) => final_snapshot(&evolved)?,
        (_, Some(run)) if parameters.source == Source::Immigration => {
            kept_final_state(&mainland_key(run), replicate)?
        }
        _ => {
            let origin = Origin { own: seed, shared: replicate.shared_seed() };
            return Ok(Webworld::begin(parameters, origin, engine, &interrupted)?);
        }
    };
    Ok(mainland.island(parameters, seed, engine)?)
}
