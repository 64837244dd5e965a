//! Where a replicate's world comes from: a founder, or the final state of an earlier run.

use trophos_core::webworld::{Parameters, Snapshot, Webworld};

use super::evolution::State;
use crate::study::StudyError;
use crate::study::run::{Halt, Inputs, Replicate, read_final_state};

/// The key of the number of replicates in the earlier run.
const COUNT: &str = "from";

/// Replicate `n` starts from the earlier run's replicate `n`, going round again if it has fewer.
fn key(number: u64, count: u64) -> String {
    format!("from-{:04}", number % count.max(1))
}

pub(super) fn prepare(parameters: &Parameters, inputs: &mut Inputs) -> Result<(), StudyError> {
    let Some(run) = inputs.earlier_run() else { return Ok(()) };
    let count = inputs.keep(COUNT, |_| Ok(Inputs::replicates_of(run)?.len() as u64))?;
    for number in 0..count.min(inputs.replicates()) {
        let snapshot = inputs.keep(&key(number, count), |_| {
            let folders = Inputs::replicates_of(run)?;
            let gone =
                || StudyError::in_file(run, "this run has lost replicates since it was first used");
            final_snapshot(folders.get(number as usize).ok_or_else(gone)?)
        })?;
        snapshot.check_heir(parameters).map_err(|error| error.within("webworld"))?;
    }
    Ok(())
}

fn final_snapshot(replicate: &std::path::Path) -> Result<Snapshot, StudyError> {
    let snapshot = read_final_state::<State>(replicate, "Webworld")?.into_world();
    snapshot.check().map_err(|fault| StudyError::in_file(replicate, fault))?;
    Ok(snapshot)
}

pub(super) fn begin(parameters: &Parameters, replicate: &Replicate) -> Result<Webworld, Halt> {
    let (seed, engine, interrupted) =
        (replicate.seed(), replicate.engine(), replicate.interrupter());
    if !replicate.has_earlier_run() {
        return Ok(Webworld::with_engine(parameters, seed, engine, &interrupted)?);
    }
    let earlier: Snapshot = replicate.input(&key(replicate.number(), replicate.input(COUNT)?))?;
    Ok(earlier.continue_under(parameters, seed, engine, &interrupted)?)
}
