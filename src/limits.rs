//! Sizes past which input is refused. `docs/formats.md` lists the main ones for users.

/// The fuzzer counts memory that real files may use as a leak.
const SHRINK: usize = if cfg!(fuzzing) { 1000 } else { 1 };

/// Bytes in a case file, before and after decompression.
pub const CASE_BYTES: usize = (1 << 30) / SHRINK;
/// Bytes in an experiment, lesson or state file.
pub const DOCUMENT_BYTES: usize = (64 << 20) / SHRINK;
pub const BUSES: usize = 3_000_000;
/// Brackets, signs and `if` blocks inside one another.
pub const NESTING: usize = 48;
/// Cells in one evaluated matrix.
pub const MATRIX_CELLS: usize = 100_000_000 / SHRINK;
/// Cells computed by all the statements of one file.
pub const EVALUATED_CELLS: usize = 250_000_000 / SHRINK;
/// Entries below the diagonal of the factorised Jacobian, 64 bytes each.
pub const FACTOR_ENTRIES: usize = 60_000_000 / SHRINK;
pub const STEPS: usize = 100_000;
pub const RETRIES: usize = 50;
/// Characters in a typed step rule.
pub const FORMULA_LETTERS: usize = 500;
/// Every whole number up to this is exact in JSON and in a number field.
pub const SEED: u64 = (1 << 53) - 1;
pub const SWEEP_RUNS: usize = 2_000_000;
pub const PAPER_SAMPLES: usize = 10_000;
pub const EDITS: usize = 2000;
pub const PINNED_RUNS: usize = 12;
pub const CHOSEN_BUSES: usize = 6;
/// Of a spreadsheet or a CSV file of buses and branches.
pub const TABLE_BYTES: usize = 50_000_000;
pub const UNPACKED_WORKBOOK_BYTES: usize = 250_000_000 / SHRINK;
pub const TABLE_CELLS: usize = 10_000_000;
/// Tables in one file.
pub const TABLES: usize = 200;
pub const TABLE_COLUMNS: usize = 200;
pub const ANIMATION_PICTURES: usize = 400;
