//! Positions from a CSV file: `bus,x,y` or `bus,latitude,longitude`.

use std::path::Path;

use super::Positions;
use super::builder::bus_number;
use crate::files::{self, Fault, FileError};
use crate::limits;
use crate::sheet::{self, Sheet};

const BUS: [&str; 7] = ["bus", "busi", "busid", "busnumber", "busno", "number", "id"];
const AXES: [([&[&str]; 2], bool); 2] =
    [([&["x"], &["y"]], false), ([&["longitude", "lon", "long", "lng"], &["latitude", "lat"]], true)];

impl Positions {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::from_bytes(&files::read(path, limits::CASE_BYTES)?).map_err(|fault| fault.in_file(path))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Fault> {
        let sheet = Sheet::from_text(&files::decode(&files::unpacked(bytes)?))?;
        let columns = |row: &sheet::Row| {
            let column = |names: &[&str]| row.cells.iter().position(|cell| names.contains(&sheet::key(cell).as_str()));
            AXES.iter().find_map(|&([x, y], geographic)| Some(([column(&BUS)?, column(x)?, column(y)?], geographic)))
        };
        let (header, (columns, geographic)) =
            sheet.rows.iter().enumerate().find_map(|(index, row)| Some((index, columns(row)?))).ok_or_else(|| {
                Fault::new("there is no row of headings; use bus, x and y, or bus, latitude and longitude")
            })?;
        let mut positions = Self { places: Vec::new(), geographic };
        for row in &sheet.rows[header + 1..] {
            let [bus, x, y] = columns.map(|column| sheet.number(row, column));
            // A bus with no position is placed beside its neighbours.
            if let (Some(bus), Some(x), Some(y)) = (bus?, x?, y?) {
                positions.add(row.line, bus_number(row.line, bus)?, [x, y])?;
            }
        }
        Ok(positions)
    }

    pub(super) fn add(&mut self, line: usize, bus: u32, [x, y]: [f64; 2]) -> Result<(), Fault> {
        match if self.geographic { x.abs() <= 360.0 && y.abs() <= 90.0 } else { x.abs() < 1e12 && y.abs() < 1e12 } {
            true => self.places.push((bus, [x, y])),
            false if self.geographic => {
                return Err(Fault::at(line, format!("bus {bus} is off the globe, at latitude {y} and longitude {x}")));
            }
            false => return Err(Fault::at(line, format!("bus {bus} is at {x}, {y}; each must be below 1e12 in size"))),
        }
        Ok(())
    }
}
