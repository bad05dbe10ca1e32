//! The parsed form of a case file.

pub struct Program {
    /// The names left of `=` on the `function` line.
    pub outputs: Vec<String>,
    pub body: Vec<Statement>,
}

pub struct Statement {
    pub line: usize,
    pub action: Action,
}

pub enum Action {
    Assign(Reference, Expr),
    /// `[a, ~, c] = f(…)`.
    AssignMany(Vec<Option<String>>, Expr),
    /// A call whose result is not kept.
    Command(String),
    /// `clear a b`; no names stands for every variable.
    Clear(Vec<String>),
    /// Conditions with their bodies; `else` has none.
    If(Vec<(Option<Expr>, Vec<Statement>)>),
    Return,
}

pub enum Expr {
    Number(f64),
    Text(String),
    /// A lone `:` in an index.
    All,
    End,
    Reference(Reference),
    Brackets(Box<Literal>),
    Braces(Box<Literal>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Transpose(Box<Expr>),
    /// Start, optional step, and end.
    Range(Vec<Expr>),
    /// Operators of one precedence, left to right. Flat, so that a long sum needs no deep stack.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
}

/// A variable or function, and what follows it: `mpc.bus(:, 3)`.
pub struct Reference {
    pub name: String,
    pub path: Vec<Access>,
}

pub enum Access {
    Field(String),
    Index(Vec<Expr>),
    Cell,
}

/// The inside of `[…]` or `{…}`. Plain numbers, nearly all of a case file, skip the syntax tree.
#[derive(Default)]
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
