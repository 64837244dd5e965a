//! Streams the rows of a table. One that is absent or unreadable has none.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Take};
use std::path::Path;

use crate::formats::cell;

/// No line of ours comes near this.
const LONGEST_LINE: u64 = 1 << 20;

/// A cell, which is empty if its table has no such column.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell<'a>(&'a [u8]);

impl<'a> Cell<'a> {
    pub(crate) fn text(self) -> &'a str {
        cell::original_text(str::from_utf8(self.0).unwrap_or_default())
    }

    pub(crate) fn number(self) -> Option<f64> {
        str::from_utf8(self.0).ok()?.parse().ok().filter(|number: &f64| number.abs() < 1e300)
    }
}

pub(crate) struct Table {
    reader: csv::Reader<Take<File>>,
    pub(crate) header: Vec<String>,
    record: csv::ByteRecord,
}

impl Table {
    pub(crate) fn open(path: &Path) -> Option<Self> {
        let lines = path.is_file().then(|| whole_lines(path).ok())??;
        let mut reader =
            csv::ReaderBuilder::new().flexible(true).buffer_capacity(1 << 16).from_reader(lines);
        let header = reader.headers().ok()?.iter().map(str::to_owned).collect();
        Some(Self { reader, header, record: csv::ByteRecord::new() })
    }

    pub(crate) fn column(&self, name: &str) -> Option<usize> {
        self.header.iter().position(|column| column == name)
    }

    /// Moves on to the next row that has every cell, and says whether there was one.
    pub(crate) fn advance(&mut self) -> bool {
        while self.reader.read_byte_record(&mut self.record).unwrap_or(false) {
            if self.record.len() == self.header.len() {
                return true;
            }
        }
        false
    }

    /// A cell of the present row.
    pub(crate) fn cell(&self, column: impl Into<Option<usize>>) -> Cell<'_> {
        Cell(column.into().and_then(|column| self.record.get(column)).unwrap_or_default())
    }
}

/// The file up to its last line end. What follows is being written, or was cut short.
fn whole_lines(path: &Path) -> io::Result<Take<File>> {
    let mut file = File::open(path)?;
    let start = file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(LONGEST_LINE)))?;
    let mut tail = Vec::new();
    (&file).take(LONGEST_LINE).read_to_end(&mut tail)?;
    let whole = tail.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    file.rewind()?;
    Ok(file.take(start + whole as u64))
}

/// Visits the cells of some columns in each row.
pub(crate) fn scan<const N: usize>(
    path: &Path,
    columns: [&str; N],
    mut visit: impl FnMut([Cell; N]),
) {
    let Some(mut table) = Table::open(path) else { return };
    let columns = columns.map(|name| table.column(name));
    while table.advance() {
        visit(columns.map(|column| table.cell(column)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_cut_anywhere_gives_only_whole_numbers() {
        let text = "x,y\n1,125\n2,250\n";
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("table.csv");
        for length in 0..=text.len() {
            std::fs::write(&path, &text[..length]).unwrap();
            let mut read = Vec::new();
            scan(&path, ["y", "absent"], |cells| read.push(cells.map(Cell::number)));
            let whole = text[..length].matches('\n').count().saturating_sub(1);
            assert_eq!(read, [[Some(125.0), None], [Some(250.0), None]][..whole]);
        }
    }
}
