//! The built-in functions and constants.

use std::rc::Rc;

use super::classes::Class;
use super::operators::{broadcast, real};
use super::syntax::SIDE_EFFECTS;
use super::value::{Budget, Evaluated, Matrix, Stop, Value, unknown};
use super::{constants, searches};
use crate::files::Fault;

pub fn refuse_side_effects(name: &str) -> Evaluated<()> {
    if SIDE_EFFECTS.contains(&name) { Err(Stop::Fatal(unsupported(name))) } else { Ok(()) }
}

pub fn unsupported(name: &str) -> Fault {
    Fault::new(format!(
        "`{name}` is not a variable, or a function that is supported in this form; the network may depend on it"
    ))
}

/// Its results, of which `wanted` are asked for.
pub fn call(budget: &mut Budget, name: &str, mut arguments: Vec<Value>, wanted: usize) -> Evaluated<Vec<Value>> {
    if let Some(value) = of_text_or_struct(name, &arguments) {
        return Ok(vec![value]);
    }
    if let Some(columns) = constants::outputs_of(name) {
        return Ok(columns.into_iter().map(|column| Matrix::scalar(column).into()).collect());
    }
    let class = Class::of(name).ok_or_else(|| Stop::Unknown(unsupported(name)))?;
    let is_word = |value: &mut Value, words: [&str; 2]| matches!(value, Value::Text(text) if words.contains(&&**text));
    let backwards = matches!(name, "find" | "sort") && {
        arguments.pop_if(|last| is_word(last, ["first", "ascend"]));
        arguments.pop_if(|last| is_word(last, ["last", "descend"])).is_some()
    };
    let matrices: Vec<_> = arguments
        .into_iter()
        .map(Value::numbers)
        .collect::<Evaluated<_>>()
        .map_err(|_| Stop::Unknown(unsupported(name)))?;
    let matrices: Vec<&Matrix> = matrices.iter().map(|matrix| &**matrix).collect();
    let results = match (name, &matrices[..]) {
        ("find", [m]) => searches::find(budget, m, usize::MAX, false, wanted)?,
        ("find", [m, most]) => searches::find(budget, m, most.as_scalar()? as usize, backwards, wanted)?,
        ("sort", [m]) => searches::sort(budget, m, backwards)?,
        ("ismember", [m, set]) => searches::members(budget, m, set)?,
        ("size", [m]) if wanted == 2 => [m.rows, m.columns].map(|side| Matrix::scalar(side as f64)).into(),
        ("min" | "max", [m] | [m, _, _]) if wanted == 2 => {
            let best = numeric(budget, name, &matrices)?;
            let along = matrices.get(2).map_or(Ok(m.rows == 1), |side| along_rows(side))?;
            let places = searches::places_of(budget, &best, m, along)?;
            vec![best, places]
        }
        _ => vec![numeric(budget, name, &matrices)?],
    };
    let classed = |(index, result)| Matrix { logical: index == 0 && class.is_mask(&matrices), ..result }.into();
    Ok(results.into_iter().enumerate().map(classed).collect())
}

fn of_text_or_struct(name: &str, arguments: &[Value]) -> Option<Value> {
    let truth = |truth: bool| Some(Matrix::truth(truth).into());
    match (name, arguments) {
        ("struct", []) => Some(Value::Struct(Rc::default())),
        ("isfield", [Value::Struct(fields), Value::Text(field)]) => truth(fields.contains_key(&**field)),
        ("isempty", [Value::Text(text)]) => truth(text.is_empty()),
        ("ischar", [value @ (Value::Text(_) | Value::Numbers(_))]) => truth(matches!(value, Value::Text(_))),
        ("strcmp" | "isequal", [Value::Text(a), Value::Text(b)]) => truth(a == b),
        ("strcmpi", [Value::Text(a), Value::Text(b)]) => truth(a.to_lowercase() == b.to_lowercase()),
        ("strcmp" | "strcmpi", [Value::Text(_), Value::Numbers(_)] | [Value::Numbers(_), Value::Text(_)]) => {
            truth(false)
        }
        ("str2double" | "str2num", [Value::Text(text)]) => Some(Matrix::scalar(text.trim().parse().ok()?).into()),
        _ => None,
    }
}

/// What is left of x after whole multiples of y. A quotient within round-off of a whole number counts as whole.
fn remainder(x: f64, y: f64, round: fn(f64) -> f64) -> f64 {
    let quotient = x / y;
    let is_whole = y.fract() != 0.0 && ((quotient - quotient.round()) / quotient.round()).abs() < f64::EPSILON;
    if is_whole { 0.0 } else { x - round(quotient) * y }
}

/// Exact at right angles, so that a comparison with zero holds.
fn sine_of_degrees(angle: f64) -> f64 {
    if angle % 180.0 == 0.0 { 0.0 } else { angle.to_radians().sin() }
}

fn numeric(budget: &mut Budget, name: &str, arguments: &[&Matrix]) -> Evaluated<Matrix> {
    if let Some(value) = filling(name) {
        let (rows, columns) = shape(arguments)?;
        return budget.matrix(rows, columns, |_, _| value);
    }
    if let (Some(function), [matrix]) = (cell_by_cell(name), arguments) {
        if name == "logical" {
            matrix.check_truths()?;
        }
        return real(budget.map(matrix, function)?, arguments);
    }
    if let (Some(function), [a, b]) = (pairwise(name), arguments) {
        return real(broadcast(budget, a, b, function)?, arguments);
    }
    let count = |count: usize| Ok(Matrix::scalar(count as f64));
    match (name, arguments) {
        ("pi", []) => Ok(Matrix::scalar(std::f64::consts::PI)),
        ("eps", []) => Ok(Matrix::scalar(f64::EPSILON)),
        ("size", [m]) => Ok(Matrix::row_vector(vec![m.rows as f64, m.columns as f64])),
        ("size", [m, side]) => count(if along_rows(side)? { m.columns } else { m.rows }),
        ("numel", [m]) => count(m.cells.len()),
        ("length", [m]) => count(if m.cells.is_empty() { 0 } else { m.rows.max(m.columns) }),
        ("isequal", [a, b]) => Ok(Matrix::truth(a.rows == b.rows && a.columns == b.columns && a.cells == b.cells)),
        ("nnz", [m]) => {
            budget.spend(m.rows, m.columns).and_then(|()| count(m.cells.iter().filter(|&&cell| cell != 0.0).count()))
        }
        ("isempty", [m]) => Ok(Matrix::truth(m.cells.is_empty())),
        ("repmat", [m, times @ ..]) if !times.is_empty() => {
            let (down, across) = shape(times)?;
            budget.gather(m, m.rows.saturating_mul(down), m.columns.saturating_mul(across), |row, column| {
                (row % m.rows, column % m.columns)
            })
        }
        ("min" | "max", [m, none, side]) if none.cells.is_empty() && !m.cells.is_empty() => {
            reduce(budget, name, m, along_rows(side)?)
        }
        ("min" | "max", [m]) if m.cells.is_empty() => Ok(Matrix::default()),
        // MATLAB sums `[]` to 0, not to an empty matrix.
        ("sum" | "prod" | "mean" | "any" | "all", [m]) if m.rows + m.columns == 0 => {
            reduce(budget, name, &Matrix::row_vector(Vec::new()), true)
        }
        ("sum" | "prod" | "mean" | "min" | "max" | "any" | "all", [m]) => reduce(budget, name, m, m.rows == 1),
        ("sum" | "prod" | "mean" | "any" | "all", [m, side]) => reduce(budget, name, m, along_rows(side)?),
        _ => Err(Stop::Unknown(unsupported(name))),
    }
}

fn along_rows(side: &Matrix) -> Evaluated<bool> {
    match side.as_scalar()? {
        1.0 => Ok(false),
        2.0 => Ok(true),
        _ => unknown("a matrix has dimensions 1 and 2"),
    }
}

fn reduce(budget: &mut Budget, name: &str, matrix: &Matrix, along_rows: bool) -> Evaluated<Matrix> {
    budget.spend(matrix.rows, matrix.columns)?;
    let (rows, columns, length) = match along_rows {
        true => (matrix.rows, 1, matrix.columns),
        false => (1, matrix.columns, matrix.rows),
    };
    budget.matrix(rows, columns, |row, column| {
        let mut cells = (0..length).map(|k| if along_rows { matrix.at(row, k) } else { matrix.at(k, column) });
        match name {
            "sum" => cells.sum(),
            "prod" => cells.product(),
            "mean" => cells.sum::<f64>() / length as f64,
            "min" => cells.fold(f64::NAN, f64::min),
            "max" => cells.fold(f64::NAN, f64::max),
            "any" => cells.any(|cell| cell != 0.0 && !cell.is_nan()).into(),
            _ => cells.all(|cell| cell != 0.0).into(),
        }
    })
}

/// The size that `zeros` and its kin are asked for.
fn shape(arguments: &[&Matrix]) -> Evaluated<(usize, usize)> {
    let sides: Vec<f64> = arguments.iter().flat_map(|matrix| &matrix.cells).copied().take(3).collect();
    match sides[..] {
        _ if sides.iter().any(|side| side.round() != *side) => unknown("a size must be a whole number"),
        [] => Ok((1, 1)),
        [side] => Ok((side as usize, side as usize)),
        [rows, columns] => Ok((rows as usize, columns as usize)),
        _ => unknown("a matrix has two dimensions"),
    }
}

fn filling(name: &str) -> Option<f64> {
    Some(match name {
        "zeros" | "false" => 0.0,
        "ones" | "true" => 1.0,
        "Inf" | "inf" => f64::INFINITY,
        "NaN" | "nan" => f64::NAN,
        _ => return None,
    })
}

fn cell_by_cell(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "sqrt" => f64::sqrt,
        "abs" => f64::abs,
        "exp" => f64::exp,
        "log" => f64::ln,
        "log10" => f64::log10,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sind" => sine_of_degrees,
        "cosd" => |x| sine_of_degrees(x + 90.0),
        "tand" => |x| sine_of_degrees(x) / sine_of_degrees(x + 90.0),
        "asind" => |x| x.asin().to_degrees(),
        "acosd" => |x| x.acos().to_degrees(),
        "atand" => |x| x.atan().to_degrees(),
        "deg2rad" => f64::to_radians,
        "rad2deg" => f64::to_degrees,
        "round" => f64::round,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        "fix" => f64::trunc,
        "sign" => |x| if x == 0.0 { 0.0 } else { x.signum() },
        "double" => |x| x,
        "logical" => |x| (x != 0.0).into(),
        "isinf" => |x| x.is_infinite().into(),
        "isnan" => |x| x.is_nan().into(),
        "isfinite" => |x| x.is_finite().into(),
        _ => return None,
    })
}

fn pairwise(name: &str) -> Option<fn(f64, f64) -> f64> {
    Some(match name {
        "min" => f64::min,
        "max" => f64::max,
        "atan2" => f64::atan2,
        "hypot" => f64::hypot,
        "power" => f64::powf,
        "rem" => |x, y| remainder(x, y, f64::trunc),
        "mod" => |x, y| if y == 0.0 { x } else { remainder(x, y, f64::floor) },
        _ => return None,
    })
}
