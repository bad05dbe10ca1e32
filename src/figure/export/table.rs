//! CSV that a spreadsheet reads as plain text and numbers.

use std::io::{self, Write};

use crate::figure::{Figure, Raster};

/// At the start of a file, it tells spreadsheets that θ is UTF-8.
pub const UTF8_MARK: &str = "\u{feff}";

/// A spreadsheet runs text that starts like a formula, unless an apostrophe comes first.
pub(super) fn inert(cell: String) -> String {
    let formula = cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']);
    if formula && !cell.parse::<f64>().is_ok_and(f64::is_finite) { format!("'{cell}") } else { cell }
}

pub fn write_csv(out: &mut dyn Write, headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    for row in std::iter::once(headings.iter().map(|&heading| heading.to_owned()).collect()).chain(rows) {
        writer.write_record(row.into_iter().map(inert)).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })?;
    }
    writer.flush()
}

/// One row for each point of each series, then one for each cell of a map.
pub fn csv(figure: &Figure) -> io::Result<Vec<u8>> {
    let number = |value: f64| if value.is_finite() { format!("{value:?}") } else { String::new() };
    let points = figure.series.iter().filter(|series| series.is_data).flat_map(|series| {
        series.points.iter().enumerate().filter(|(_, point)| !point[0].is_nan()).map(move |(index, &[x, y])| {
            vec![series.name.clone(), number(x), number(y), series.remarks.get(index).cloned().unwrap_or_default()]
        })
    });
    let cells = figure.raster.iter().flat_map(|raster| {
        let computed = raster
            .cells
            .iter()
            .enumerate()
            .filter_map(|(index, cell)| Some((index, cell.filter(|cell| !cell.value.is_nan())?)));
        computed.map(|(index, cell)| {
            let [x, y] = centre(figure, raster, index);
            vec!["map".into(), number(x), number(y), cell.label.into(), cell.value.to_string()]
        })
    });
    let buses = figure.network.iter().flat_map(|network| {
        let row = |(bus, label): (usize, &u32)| {
            let [x, y] = network.wiring.layout.point(bus);
            vec!["bus".into(), number(x), number(y), label.to_string()]
        };
        network.wiring.numbers.iter().enumerate().map(row)
    });
    let mut headings = vec!["series", &figure.axes[0].label, &figure.axes[1].label, "remark"];
    headings.extend(figure.raster.as_ref().map(|raster| raster.value_name));
    let padded = |mut row: Vec<String>| {
        row.resize(headings.len(), String::new());
        row
    };
    let mut bytes = UTF8_MARK.as_bytes().to_vec();
    write_csv(&mut bytes, &headings, points.chain(cells).chain(buses).map(padded))?;
    Ok(bytes)
}

fn centre(figure: &Figure, raster: &Raster, cell: usize) -> [f64; 2] {
    let place = [cell % raster.size[0], cell / raster.size[0]];
    [0, 1].map(|i| {
        let [from, to] = raster.bounds[i].map(|edge| figure.axes[i].position(edge));
        crate::formatting::tidy(
            figure.axes[i].value(from + (to - from) * (place[i] as f64 + 0.5) / raster.size[i] as f64),
        )
    })
}
