//! The CSV tables of a run folder: written whole, or grown row by row.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::stored::{self, Replacement};
use crate::study::StudyError;

/// A table that appears only when it is complete.
pub(in crate::study) struct TableWriter {
    path: PathBuf,
    /// None if the study keeps no such table.
    open: Option<(csv::Writer<File>, Replacement)>,
}

impl TableWriter {
    pub(super) fn begin(path: &Path, header: impl Cells) -> Result<Self, StudyError> {
        let (replacement, file) =
            Replacement::begin(path).map_err(StudyError::io("write", path))?;
        let open = Some((csv::Writer::from_writer(file), replacement));
        let mut table = Self { path: path.to_owned(), open };
        table.row(header)?;
        Ok(table)
    }

    pub(super) fn discarding() -> Self {
        Self { path: PathBuf::new(), open: None }
    }

    /// Adds a row of cells, spelt by [`crate::formats::cell`].
    pub(in crate::study) fn row(&mut self, cells: impl Cells) -> Result<(), StudyError> {
        let Some((writer, _)) = &mut self.open else { return Ok(()) };
        write_row(writer, cells).map_err(StudyError::io("write", &self.path))
    }

    pub(in crate::study) fn finish(self) -> Result<(), StudyError> {
        let Some((mut writer, replacement)) = self.open else { return Ok(()) };
        let done = writer.flush().and_then(|()| replacement.commit(writer.get_ref()));
        done.map_err(StudyError::io("write", &self.path))
    }
}

/// A table that grows as a replicate runs. A checkpoint holds its length, and whatever lies
/// beyond that is cut off and written again on resuming.
pub(in crate::study) struct Series {
    path: PathBuf,
    /// None if the study keeps no such table.
    writer: Option<csv::Writer<File>>,
}

impl Series {
    /// Opens the table at `length` bytes. At 0 it starts anew, with its header.
    pub(super) fn open(path: &Path, header: impl Cells, length: u64) -> Result<Self, StudyError> {
        let found = path.metadata().map_or(0, |metadata| metadata.len());
        if found < length {
            let fault = format!("it has {found} bytes, but had {length} at the checkpoint");
            return Err(stored::damaged(path, fault, super::replicate::REMEDY));
        }
        let open = || {
            let mut file = File::options().write(true).create(true).truncate(false).open(path)?;
            if found > length {
                file.set_len(length)?;
            }
            file.seek(SeekFrom::Start(length))?;
            Ok(csv::Writer::from_writer(file))
        };
        let writer = Some(open().map_err(StudyError::io("write", path))?);
        let mut series = Self { path: path.to_owned(), writer };
        if length == 0 {
            series.row(header)?;
        }
        Ok(series)
    }

    pub(super) fn discarding() -> Self {
        Self { path: PathBuf::new(), writer: None }
    }

    pub(in crate::study) fn row(&mut self, cells: impl Cells) -> Result<(), StudyError> {
        let Some(writer) = &mut self.writer else { return Ok(()) };
        write_row(writer, cells).map_err(StudyError::io("write", &self.path))
    }

    /// Puts every row on the disk, and returns the length for a checkpoint.
    pub(in crate::study) fn secure(&mut self) -> Result<u64, StudyError> {
        let Some(writer) = &mut self.writer else { return Ok(0) };
        let mut secure = || {
            writer.flush()?;
            writer.get_ref().sync_all()?;
            writer.get_ref().stream_position()
        };
        secure().map_err(StudyError::io("write", &self.path))
    }
}

/// The cells of one row.
pub(in crate::study) trait Cells: IntoIterator<Item: AsRef<str>> {}

impl<T: IntoIterator<Item: AsRef<str>>> Cells for T {}

fn write_row(writer: &mut csv::Writer<File>, cells: impl Cells) -> io::Result<()> {
    let written = cells.into_iter().try_for_each(|cell| writer.write_field(cell.as_ref()));
    written.and_then(|()| writer.write_record(None::<&str>)).map_err(|error| {
        // Unwrapped, so that a full disk is recognised as one.
        match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        }
    })
}
