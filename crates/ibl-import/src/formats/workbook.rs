//! Excel and OpenDocument workbooks. Each sheet is a table of its own.

use super::file::File;
use super::format::{Format, Probe, Recognition};
use super::reader::Reader;
use super::table::{Sheet, SheetCell};
use crate::error::{Error, excerpt};
use calamine::{Data, Ods, Reader as _, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};
use std::io::{self, Cursor, Read};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const OLD_EXCEL_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";
/// The most bytes that the files inside a workbook may have. A sheet of a million rows has about 200 MB.
const MAX_UNPACKED: u64 = 1 << 30;
/// The most bytes of text in the cells of one sheet, which may all repeat one long string.
const MAX_TEXT: usize = 512 << 20;

type Book<'b> = Sheets<Cursor<&'b [u8]>>;

pub(super) struct Workbook;

impl Format for Workbook {
    fn recognise(&self, probe: &Probe<'_>) -> Recognition {
        let head = probe.head();
        let mentions = |name: &[u8]| head.windows(name.len()).any(|window| window == name);
        let is_zipped = head.starts_with(ZIP_MAGIC)
            && (matches!(probe.extension(), "xlsx" | "xlsm" | "xlsb" | "ods")
                || mentions(b"xl/")
                || mentions(b"opendocument.spreadsheet"));
        let is_old = head.starts_with(OLD_EXCEL_MAGIC) && probe.extension() == "xls";
        Recognition::certain_if(is_zipped || is_old)
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let bytes = file.input.into_bytes()?;
        let unreadable = |cause| format!("cannot read the workbook: {cause}");
        let mut book =
            contained(|| open(&bytes)).map_err(|cause| reader.error(unreadable(cause)))?;
        reader.describe("workbook");
        let mut refusals = Vec::new();
        let mut has_table = false;
        for sheet in book.sheets_metadata().to_vec() {
            if sheet.typ != SheetType::WorkSheet {
                continue;
            }
            if sheet.visible != SheetVisible::Visible {
                reader.leave_out(1, "hidden sheet");
                continue;
            }
            let name = format!("sheet `{}`", excerpt(&sheet.name));
            let cells = contained(|| cells(&mut book, &sheet.name));
            let cells =
                cells.map_err(|cause| reader.error(format!("{name}: {}", unreadable(cause))))?;
            if cells.is_empty() {
                continue;
            }
            match Sheet::detect(&cells, reader) {
                Ok(table) => {
                    has_table = true;
                    reader.in_sheet(&name, |reader| table.read(reader))?;
                }
                Err(refusal) if refusal.is_table => {
                    return Err(reader.error(format!("{name}: {refusal}")));
                }
                Err(refusal) => refusals.push((name, refusal)),
            }
        }
        for (name, refusal) in refusals {
            if !has_table {
                return Err(reader.error(format!("{name}: {refusal}")));
            }
            reader.warn(format!(
                "{name} is left out, as it has no table of forms and lemmas"
            ));
        }
        Ok(())
    }
}

/// The library that reads workbooks may panic on a damaged one.
fn contained<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    outcome.unwrap_or_else(|_| Err("it is damaged".into()))
}

fn text(error: impl ToString) -> String {
    error.to_string()
}

fn open(bytes: &[u8]) -> Result<Book<'_>, String> {
    let input = Cursor::new(bytes);
    if bytes.starts_with(OLD_EXCEL_MAGIC) {
        return Xls::new(input).map(Sheets::Xls).map_err(text);
    }
    let mut zip = zip::ZipArchive::new(input.clone()).map_err(text)?;
    // The sizes that a zip file states may be false, so its files are unpacked to be counted.
    let mut left = MAX_UNPACKED;
    for index in 0..zip.len() {
        let file = zip.by_index(index).map_err(text)?;
        let size = io::copy(&mut file.take(left + 1), &mut io::sink()).map_err(text)?;
        left = left
            .checked_sub(size)
            .ok_or("it unpacks to more than the limit of 1 GiB")?;
    }
    if zip.index_for_name("content.xml").is_some() {
        Ods::new(input).map(Sheets::Ods).map_err(text)
    } else if zip.index_for_name("xl/workbook.bin").is_some() {
        Xlsb::new(input).map(Sheets::Xlsb).map_err(text)
    } else {
        Xlsx::new(input).map(Sheets::Xlsx).map_err(text)
    }
}

/// The cells of a sheet that are not empty, in the order of reading.
fn cells(book: &mut Book<'_>, sheet: &str) -> Result<Vec<SheetCell>, String> {
    let mut cells = Vec::new();
    let mut bytes = 0;
    let mut add = |(row, column): (u32, u32), value: &Data| {
        let text = value.to_string().trim().to_owned();
        bytes += text.len() + size_of::<SheetCell>();
        if bytes > MAX_TEXT {
            return Err("its cells take more than the limit of 512 MiB".to_owned());
        }
        // Spreadsheets also make a truth value of the words `true` and `false`, whose case is then lost.
        let is_garbled = matches!(
            value,
            Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) | Data::Error(_)
        );
        if !text.is_empty() {
            cells.push(SheetCell {
                row,
                column,
                text,
                is_garbled,
            });
        }
        Ok(())
    };
    if let Sheets::Xlsx(book) = book {
        // A range would hold every empty cell up to the furthest one.
        let mut stream = book.worksheet_cells_reader(sheet).map_err(text)?;
        while let Some(cell) = stream.next_cell().map_err(text)? {
            add(cell.get_position(), &cell.get_value().clone().into())?;
        }
    } else {
        let range = book.worksheet_range(sheet).map_err(text)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            add((top + row as u32, left + column as u32), value)?;
        }
    }
    cells.sort_by_key(|cell| (cell.row, cell.column));
    Ok(cells)
}
