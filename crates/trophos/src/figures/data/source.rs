//! Chooses the replicates whose tables are read.

use std::path::{Path, PathBuf};

use super::{Cell, Results, Table, evenly};
use crate::study::{Description, StudyError};
use crate::wording::counted;

/// The sweep points whose time series are drawn.
const POINTS: usize = 6;
/// The replicate folders that are read, over all those points.
const FOLDERS: usize = 60;
/// Each point gets no further replicate once its share of these bytes of time series is used.
const BYTES: u64 = 300 << 20;

/// The replicates that are read at one sweep point.
#[derive(Debug)]
pub(in crate::figures) struct Group {
    pub(in crate::figures) point: usize,
    pub(in crate::figures) folders: Vec<PathBuf>,
}

/// A run, as far as the figures go.
#[derive(Debug)]
pub(in crate::figures) struct Source {
    pub(in crate::figures) run: Description,
    pub(in crate::figures) results: Results,
    /// Those with a replicate that has begun.
    pub(in crate::figures) groups: Vec<Group>,
}

fn size_of(folder: &Path, table: &str) -> u64 {
    folder.join(table).metadata().map_or(0, |file| file.len())
}

impl Source {
    pub(in crate::figures) fn open(folder: &Path) -> Result<Self, StudyError> {
        let run = Description::read(folder)?;
        let points = evenly(run.points(), POINTS);
        let share = points.clone().count();
        let group = |point| {
            let numbers = 0..run.replicates.min(FOLDERS / share);
            let begun = numbers.map(|number| run.folder_of(point, number)).filter(|it| it.is_dir());
            let mut bytes = 0;
            let has_room = |folder: &PathBuf| {
                let before = bytes;
                bytes += size_of(folder, "timeseries.csv");
                before < BYTES / share as u64
            };
            let folders: Vec<_> = begun.take_while(has_room).collect();
            (!folders.is_empty()).then_some(Group { point, folders })
        };
        let groups = points.filter_map(group).collect();
        Ok(Self { results: Results::of(&run), groups, run })
    }

    /// The point whose webs are shown in detail: the one whose first replicate has the most links.
    pub(in crate::figures) fn focus(&self) -> Option<&Group> {
        self.groups.iter().rev().max_by_key(|group| size_of(&group.folders[0], "links.csv"))
    }

    /// The replicate that is shown in detail: the first at the focus whose final web has a link.
    pub(in crate::figures) fn example(&self) -> Option<&Path> {
        let folders = &self.focus()?.folders;
        let has_web = |folder: &&PathBuf| {
            Table::open(&folder.join("links.csv")).is_some_and(|mut it| it.advance())
        };
        Some(folders.iter().find(has_web).unwrap_or(&folders[0]))
    }

    /// A table of the example. There may be no such file.
    pub(in crate::figures) fn example_table(&self, name: &str) -> PathBuf {
        self.example().map(|folder| folder.join(name)).unwrap_or_default()
    }

    /// A table of each replicate at the focus that has it.
    pub(in crate::figures) fn focus_tables(&self, name: &str) -> Vec<PathBuf> {
        let folders = self.focus().into_iter().flat_map(|group| &group.folders);
        folders.map(|folder| folder.join(name)).filter(|path| path.is_file()).collect()
    }

    pub(in crate::figures) fn focus_point(&self) -> usize {
        self.focus().map_or(0, |group| group.point)
    }

    /// The numbers in the focus's rows of a table across replicates. Says whether there were any.
    pub(in crate::figures) fn scan_focus<const N: usize>(
        &self,
        name: &str,
        columns: [&str; N],
        mut visit: impl FnMut([Option<f64>; N]),
    ) -> bool {
        let table =
            self.results.unfinished.is_none().then(|| Table::open(&self.run.folder.join(name)));
        let Some(mut table) = table.flatten() else { return false };
        let columns = columns.map(|name| table.header.iter().rposition(|column| column == name));
        let (settings, mut found) = (self.run.settings(self.focus_point()), false);
        while table.advance() {
            if (0..).zip(&settings).all(|(column, &value)| table.cell(column).text() == value) {
                visit(columns.map(|column| table.cell(column)).map(Cell::number));
                found = true;
            }
        }
        found
    }

    /// The swept keys of a point with their values.
    pub(in crate::figures) fn point_name(&self, point: usize) -> String {
        let settings = self.run.swept.iter().zip(self.run.settings(point));
        settings.map(|(key, value)| format!("{} {value}", key.name)).collect::<Vec<_>>().join(", ")
    }

    fn at_focus(&self) -> String {
        let name = self.point_name(self.focus_point());
        if name.is_empty() { name } else { format!(" at {name}") }
    }

    /// A sentence for a caption that says which replicate the example is, if there are others.
    pub(in crate::figures) fn about_example(&self) -> String {
        match self.example().and_then(Path::file_name) {
            Some(name) if self.run.size() > 1 => {
                format!(" From replicates/{}{}.", name.display(), self.at_focus())
            }
            _ => String::new(),
        }
    }

    /// A sentence for a caption that says how many of the focus's replicates were pooled.
    pub(in crate::figures) fn about_focus(&self, pooled: usize) -> String {
        match self.run.replicates {
            _ if self.run.size() == 1 => String::new(),
            all if all == pooled => {
                format!(" From {}{}.", counted(all, "replicate"), self.at_focus())
            }
            all => {
                format!(" From {pooled} of the {}{}.", counted(all, "replicate"), self.at_focus())
            }
        }
    }
}
