//! MATLAB's MAT files, versions 5 to 7: tagged elements, each perhaps compressed.
//!
//! Written here because every size must be checked against the limits before it is allocated.

use std::rc::Rc;

use super::matlab::{Matrix, Value, Variables};
use crate::files::{self, Fault};
use crate::{formatting, limits};

const HEADER: usize = 128;
const ARRAY: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF_8: u32 = 16;
const COMPLEX_FLAG: u32 = 0x800;

pub fn recognises(bytes: &[u8]) -> bool {
    matches!(bytes.get(124..HEADER), Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I']))
        || bytes.starts_with(b"\x89HDF")
}

pub fn unsupported() -> Fault {
    Fault::new(
        "only MAT files of versions 5 to 7 are read, not 7.3, 4 or text; load it in MATLAB or Octave, and save it again with save('case.mat', 'mpc', '-v7')",
    )
}

fn damaged() -> Fault {
    Fault::new("the MAT file is damaged or cut off")
}

struct Reader {
    big_endian: bool,
    bytes_left: usize,
    cells_left: usize,
}

struct Element<'a> {
    kind: u32,
    data: &'a [u8],
}

pub fn variables(bytes: &[u8]) -> Result<Variables, Fault> {
    let big_endian = match bytes.get(124..HEADER) {
        Some([0, 1, b'I', b'M']) => false,
        Some([1, 0, b'M', b'I']) => true,
        _ => return Err(unsupported()),
    };
    let mut reader = Reader { big_endian, bytes_left: limits::CASE_BYTES, cells_left: limits::MATRIX_CELLS };
    let mut variables = Variables::new();
    let mut rest = &bytes[HEADER..];
    while rest.iter().any(|&byte| byte != 0) {
        let unpacked;
        let mut element = reader.element(&mut rest)?;
        if element.kind == COMPRESSED {
            let stream = flate2::read::ZlibDecoder::new(element.data);
            unpacked = files::read_capped(stream, 0, reader.bytes_left, "the decompressed file")?;
            reader.bytes_left -= unpacked.len();
            element = reader.element(&mut &unpacked[..])?;
        }
        if element.kind == ARRAY {
            let (name, value) = reader.array(element.data, 0)?;
            variables.insert(name, value);
        }
    }
    Ok(variables)
}

impl Reader {
    fn ordered<const N: usize>(&self, mut bytes: [u8; N]) -> [u8; N] {
        if self.big_endian {
            bytes.reverse();
        }
        bytes
    }

    fn word(&self, bytes: &[u8], index: usize) -> Result<u32, Fault> {
        Ok(u32::from_le_bytes(self.ordered(*bytes.as_chunks().0.get(index).ok_or_else(damaged)?)))
    }

    /// Takes one element off the front.
    fn element<'a>(&self, bytes: &mut &'a [u8]) -> Result<Element<'a>, Fault> {
        let tag = self.word(bytes, 0)?;
        // Up to four bytes of data share eight with their tag.
        let (kind, start, length) =
            if tag >> 16 != 0 { (tag & 0xffff, 4, tag >> 16) } else { (tag, 8, self.word(bytes, 1)?) };
        let data = bytes[start..].get(..length as usize).ok_or_else(damaged)?;
        let end = if kind == COMPRESSED { start + data.len() } else { (start + data.len()).next_multiple_of(8) };
        *bytes = bytes.get(end..).unwrap_or_default();
        Ok(Element { kind, data })
    }

    fn spend(&mut self, cells: usize) -> Result<(), Fault> {
        let refusal = || {
            Fault::new(format!(
                "the file has more than the limit of {}",
                formatting::count(limits::MATRIX_CELLS, "cell")
            ))
        };
        self.cells_left = self.cells_left.checked_sub(cells).ok_or_else(refusal)?;
        Ok(())
    }

    /// MATLAB stores an array in the smallest type that holds its values, whatever its class.
    fn numbers(&mut self, element: &Element) -> Result<Vec<f64>, Fault> {
        macro_rules! read {
            ($type:ty) => {{
                let chunks = element.data.as_chunks::<{ size_of::<$type>() }>().0;
                self.spend(chunks.len())?;
                chunks.iter().map(|&bytes| <$type>::from_le_bytes(self.ordered(bytes)) as f64).collect()
            }};
        }
        Ok(match element.kind {
            1 => read!(i8),
            2 => read!(u8),
            3 => read!(i16),
            4 | 17 => read!(u16),
            5 => read!(i32),
            6 | 18 => read!(u32),
            7 => read!(f32),
            9 => read!(f64),
            12 => read!(i64),
            13 => read!(u64),
            _ => return Err(damaged()),
        })
    }

    /// An array's name and value. What no case needs becomes [`Value::Unknown`], unread.
    fn array(&mut self, mut bytes: &[u8], depth: usize) -> Result<(String, Value), Fault> {
        // Even an empty array takes memory.
        self.spend(8)?;
        if bytes.is_empty() {
            return Ok((String::new(), Matrix::default().into()));
        }
        let flags = self.word(self.element(&mut bytes)?.data, 0)?;
        let unknown = |what: &str| Value::Unknown(Rc::new(Fault::new(format!("a table of the case is {what}"))));
        // Objects, such as strings and tables, have a layout of their own.
        if flags & 0xff > 15 {
            return Ok((String::new(), unknown("an object, not a matrix")));
        }
        let shape = self.element(&mut bytes)?.data;
        let name = self.element(&mut bytes)?.data;
        let rows = self.word(shape, 0)? as usize;
        let columns = self.word(shape, 1)? as usize;
        let value = match flags & 0xff {
            _ if shape.len() > 8 => unknown("an array of three dimensions or more"),
            1 if depth < 2 => self.names(bytes)?,
            2 if depth == 0 && (rows, columns) == (1, 1) => self.fields(bytes)?,
            4 => self.text(bytes)?,
            6..=15 => {
                let by_columns = self.numbers(&self.element(&mut bytes)?)?;
                if rows.checked_mul(columns) != Some(by_columns.len()) {
                    return Err(damaged());
                }
                let cells =
                    (0..by_columns.len()).map(|cell| by_columns[cell % columns * rows + cell / columns]).collect();
                if flags & COMPLEX_FLAG != 0
                    && self.numbers(&self.element(&mut bytes)?)?.iter().any(|&part| part != 0.0)
                {
                    unknown("complex")
                } else {
                    Matrix { rows: if by_columns.is_empty() { 0 } else { rows }, columns, cells, ..Matrix::default() }
                        .into()
                }
            }
            _ => unknown("not a full matrix of numbers"),
        };
        Ok((String::from_utf8_lossy(name).into_owned(), value))
    }

    fn text(&mut self, mut bytes: &[u8]) -> Result<Value, Fault> {
        if bytes.is_empty() {
            return Ok(Value::Text("".into()));
        }
        let element = self.element(&mut bytes)?;
        Ok(Value::Text(match element.kind {
            UTF_8 => String::from_utf8_lossy(element.data).into(),
            _ => String::from_utf16_lossy(
                &self.numbers(&element)?.into_iter().map(|unit| unit as u16).collect::<Vec<_>>(),
            )
            .into(),
        }))
    }

    fn names(&mut self, mut bytes: &[u8]) -> Result<Value, Fault> {
        let mut names = Vec::new();
        while !bytes.is_empty() {
            names.push(match self.array(self.element(&mut bytes)?.data, 2)?.1 {
                Value::Text(text) => text.to_string(),
                _ => String::new(),
            });
        }
        Ok(Value::Names(Rc::new(names)))
    }

    fn fields(&mut self, mut bytes: &[u8]) -> Result<Value, Fault> {
        let width = self.word(self.element(&mut bytes)?.data, 0)?.max(1) as usize;
        let mut fields = Variables::new();
        for padded in self.element(&mut bytes)?.data.chunks(width) {
            let name = padded.split(|&byte| byte == 0).next().unwrap_or_default();
            fields.insert(String::from_utf8_lossy(name).into_owned(), self.array(self.element(&mut bytes)?.data, 1)?.1);
        }
        Ok(Value::Struct(Rc::new(fields)))
    }
}
