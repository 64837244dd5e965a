//! A Webworld community that a script steps by hand.

use std::path::Path;

use serde_json::{Value, json};
use trophos_core::random::Seed;
use trophos_core::webworld::{
    Aftermath, Origin, Parameters, Settling, Snapshot, Webworld, WebworldError,
};

use super::{Error, Interrupted, Result, Settings, Web};
use crate::formats::records::{Record, record};

/// A world with the seed and the engine that it began with.
#[derive(Clone, Debug)]
pub struct World {
    world: Webworld,
    seed: u64,
    engine: String,
}

impl From<WebworldError> for Error {
    fn from(error: WebworldError) -> Self {
        use WebworldError::{InvalidState, NoSuchConsumer, Parameter};
        match error {
            Parameter(_) | NoSuchConsumer(_) | InvalidState(_) => Self::bad_input(error),
            _ => Self::Failed(error.to_string()),
        }
    }
}

fn outcome(extinctions: &[String], settling: Settling) -> Record {
    let (word, steps) = match settling {
        Settling::FixedPoint { steps, .. } => ("fixed-point", Some(steps)),
        Settling::Cycle { steps, .. } => ("cycle", Some(steps)),
        _ => ("unsettled", None),
    };
    record([
        ("extinctions", json!(extinctions)),
        ("settling", json!(word)),
        ("steps", json!(steps)),
    ])
}

fn aftermath(Aftermath { extinctions, settling, .. }: Aftermath) -> Value {
    outcome(&extinctions, settling).into()
}

impl World {
    /// The world with which the first replicate of the same study begins.
    pub fn new(
        study: &Path,
        settings: &Settings,
        engine: &str,
        interrupted: Interrupted,
    ) -> Result<Self> {
        let mut study = super::runs::load(study)?;
        let parameters = study.webworld_with(settings)?;
        let seed = study.seed_or_drawn();
        let origin =
            Origin { own: super::first_replicate(seed), shared: Seed::new(seed).named("shared") };
        let world = Webworld::begin(&parameters, origin, super::engine(engine)?, interrupted)?;
        Ok(Self { world, seed, engine: engine.to_owned() })
    }

    /// A row for each of `count` speciations.
    pub fn speciate(&mut self, count: u64, interrupted: Interrupted) -> Result<Value> {
        let row = |_| {
            if interrupted() {
                return Err(WebworldError::Interrupted.into());
            }
            let event = self.world.speciate_until(interrupted)?;
            let mut row = record([
                ("speciation", json!(self.world.speciations())),
                ("parent", json!(event.parent)),
                ("child", json!(event.child)),
                ("species", json!(self.world.species_count())),
            ]);
            row.extend(outcome(&event.extinctions, event.settling));
            row.extend(record([("restarted", json!(event.restarted))]));
            Ok(row)
        };
        (0..count).map(row).collect()
    }

    /// See [`Webworld::settle`].
    pub fn settle(&mut self, interrupted: Interrupted) -> Result<Value> {
        Ok(aftermath(self.world.settle_until(interrupted)?))
    }

    /// See [`Webworld::delete`].
    pub fn delete(&mut self, species: &str, interrupted: Interrupted) -> Result<Value> {
        Ok(aftermath(self.world.delete_until(species, interrupted)?))
    }

    /// See [`Webworld::cut_resource`].
    pub fn cut_resource(&mut self, fraction: f64, interrupted: Interrupted) -> Result<Value> {
        Ok(aftermath(self.world.cut_resource_until(fraction, interrupted)?))
    }

    /// See [`Webworld::remove_patch`].
    pub fn remove_patch(&mut self, patch: &str, interrupted: Interrupted) -> Result<Value> {
        Ok(aftermath(self.world.remove_patch_until(patch, interrupted)?))
    }

    /// The regional web.
    pub fn web(&self) -> Web {
        Web::simulated(self.world.web())
    }

    /// Each patch's name and web.
    pub fn patches(&self) -> Vec<(String, Web)> {
        self.world.patches().map(|(site, web)| (site.name.clone(), Web::simulated(web))).collect()
    }

    /// The seed, the speciations and the living species.
    pub fn counts(&self) -> (u64, u64, usize) {
        (self.seed, self.world.speciations(), self.world.species_count())
    }

    /// The `[webworld]` table that the world runs under.
    pub fn parameters(&self) -> Value {
        json!(self.world.parameters())
    }

    /// All that [`restore`](Self::restore) needs.
    pub fn store(&self) -> String {
        let Self { world, seed, engine } = self;
        json!((FORMAT, (seed, engine, world.parameters(), world.snapshot()))).to_string()
    }

    /// The world that was stored.
    pub fn restore(stored: &str) -> Result<Self> {
        let invalid = |fault: serde_json::Error| WebworldError::InvalidState(fault.to_string());
        let (format, contents): (u64, Value) = serde_json::from_str(stored).map_err(invalid)?;
        if format != FORMAT {
            let fault = format!("this world was stored in format {format}; upgrade Trophos");
            return Err(Error::BadInput(fault));
        }
        let (seed, engine, parameters, snapshot): (_, String, Parameters, Snapshot) =
            serde_json::from_value(contents).map_err(invalid)?;
        let world = snapshot.restore(&parameters, super::engine(&engine)?)?;
        Ok(Self { world, seed, engine })
    }
}

/// The version of a stored world.
const FORMAT: u64 = 1;
