//! The parsed form of a case file.

use std::collections::BTreeMap;

use crate::files::Fault;

/// These can change variables behind the reader's back, even when their result is not used.
pub const SIDE_EFFECTS: [&str; 10] =
    ["eval", "evalc", "evalin", "assignin", "feval", "load", "run", "source", "builtin", "clearvars"];

pub struct Program {
    /// The names left of `=` on the `function` line.
    pub outputs: Vec<String>,
    pub body: Vec<Statement>,
    pub functions: BTreeMap<String, Function>,
}

#[derive(Clone)]
pub struct Function {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    /// A fault matters only if the function is called.
    pub body: Result<Repeated, Fault>,
    /// It stands inside the file's own function, and can change its variables.
    pub is_nested: bool,
}

/// Statements that may run many times, and their length in bytes, which is what a run costs.
#[derive(Clone)]
pub struct Repeated(pub Vec<Statement>, pub usize);

#[derive(Clone)]
pub struct Statement {
    pub line: usize,
    pub action: Action,
}

#[derive(Clone)]
pub enum Action {
    Assign(Reference, Expr),
    /// `[a, ~, c] = f(…)`.
    AssignMany(Vec<Option<String>>, Expr),
    /// A call whose result is not kept. One with arguments in brackets cannot be a script.
    Command {
        name: String,
        has_arguments: bool,
    },
    /// `clear a b`; no names stands for every variable.
    Clear(Vec<String>),
    /// Conditions with their bodies; `else` has none.
    If(Vec<(Option<Expr>, Vec<Statement>)>),
    For(String, Expr, Repeated),
    Leave(Jump),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Jump {
    Return,
    Break,
    Continue,
}

#[derive(Clone)]
pub enum Expr {
    /// What could not be parsed.
    Unreadable(Box<Fault>),
    Number(f64),
    Text(String),
    /// A lone `:` in an index.
    All,
    End,
    Reference(Reference),
    Brackets(Box<Literal>),
    Braces(Box<Literal>),
    /// A `{…}` of nothing but names.
    Names(Vec<String>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Transpose(Box<Expr>),
    /// Start, optional step, and end.
    Range(Vec<Expr>),
    /// Operators of one precedence, left to right. Flat, so that a long sum needs no deep stack.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
}

/// A variable or function, and what follows it: `mpc.bus(:, 3)`.
#[derive(Clone)]
pub struct Reference {
    pub name: String,
    pub path: Vec<Access>,
}

#[derive(Clone)]
pub enum Access {
    Field(String),
    Index(Vec<Expr>),
    Cell,
}

/// The inside of `[…]` or `{…}`. Plain numbers, nearly all of a case file, skip the syntax tree.
#[derive(Clone, Default)]
pub struct Literal {
    pub cells: Vec<f64>,
    /// The other cells, by their position in `cells`.
    pub expressions: Vec<(usize, Expr)>,
    /// Where each row ends in `cells`.
    pub row_ends: Vec<usize>,
    pub lines: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    OrElse,
    AndAlso,
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Times,
    Divide,
    Power,
    MatrixTimes,
    MatrixDivide,
    MatrixPower,
}
