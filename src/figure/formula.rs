//! Sets a formula as a textbook would, for any painter to draw.

use super::typeface::Face;
use crate::tex::{self, Kind, Node};

const SCRIPT: f32 = 0.72;
const SMALLEST: f32 = 6.0;

#[derive(Clone, Debug)]
pub struct Piece {
    pub text: String,
    pub face: Face,
    pub size: f32,
    /// Of the middle of its left edge.
    pub at: [f32; 2],
}

/// The width of a piece.
pub type Measure<'a> = &'a dyn Fn(&Piece) -> f32;

/// For where there is no window to ask.
pub fn width_in_its_font(piece: &Piece) -> f32 {
    piece.face.width(&piece.text, piece.size.into()) as f32
}

/// Pieces of text and fraction bars, about a line through the middle of the formula.
#[derive(Default)]
pub struct Setting {
    pub width: f32,
    pub above: f32,
    pub below: f32,
    pub pieces: Vec<Piece>,
    /// Each by its left end and its length.
    pub bars: Vec<([f32; 2], f32)>,
    /// For screen readers.
    pub spoken: String,
}

impl Setting {
    pub fn of_text(text: &str, face: Face, size: f32, measure: Measure) -> Self {
        let piece = Piece { text: text.into(), face, size: size.max(SMALLEST), at: [0.0; 2] };
        let (width, half) = (measure(&piece), 0.58 * piece.size);
        Self { width, above: half, below: half, pieces: vec![piece], bars: Vec::new(), spoken: text.into() }
    }

    pub fn height(&self) -> f32 {
        self.above + self.below
    }

    pub fn place(&mut self, part: Self, [x, y]: [f32; 2]) {
        self.width = self.width.max(x + part.width);
        self.above = self.above.max(part.above - y);
        self.below = self.below.max(part.below + y);
        let moved = |at: [f32; 2]| [at[0] + x, at[1] + y];
        self.pieces.extend(part.pieces.into_iter().map(|piece| Piece { at: moved(piece.at), ..piece }));
        self.bars.extend(part.bars.into_iter().map(|(at, length)| (moved(at), length)));
        self.spoken += &part.spoken;
    }

    pub fn append(&mut self, part: Self) {
        self.place(part, [self.width, 0.0]);
    }
}

pub fn set(source: &str, size: f32, measure: Measure) -> Setting {
    Compositor(measure).node(&tex::read(source).0, size)
}

/// In the largest size up to this one that is no wider than `width`.
pub fn set_within(source: &str, size: f32, width: f32, measure: Measure) -> Setting {
    let setting = set(source, size, measure);
    // Whole half points, so that the font atlas does not fill with sizes.
    if setting.width > width {
        set(source, (1.96 * size * width / setting.width).floor() / 2.0, measure)
    } else {
        setting
    }
}

struct Compositor<'a>(Measure<'a>);

fn kind_of(node: &Node) -> Kind {
    match node {
        Node::Text(_, kind) => *kind,
        Node::Row(nodes) if nodes.len() == 1 => kind_of(&nodes[0]),
        Node::Scripts(parts) if kind_of(&parts[0]) == Kind::Word => Kind::Word,
        Node::Bracketed(..) => Kind::Closing,
        _ => Kind::Variable,
    }
}

/// Between two neighbours, in units of the type's size.
fn gap(kinds: [Kind; 2]) -> f32 {
    match kinds {
        [Kind::Relation, _] | [_, Kind::Relation] => 0.3,
        [Kind::Operator, _] | [_, Kind::Operator] | [Kind::Punctuation, _] => 0.24,
        [Kind::Opening, _] | [_, Kind::Opening | Kind::Closing | Kind::Punctuation] => 0.0,
        [Kind::Word, _] | [_, Kind::Word] => 0.24,
        [Kind::Variable | Kind::Closing, Kind::Variable] => 0.1,
        _ => 0.0,
    }
}

impl Compositor<'_> {
    fn node(&self, node: &Node, size: f32) -> Setting {
        match node {
            Node::Text(text, Kind::Variable) => Setting::of_text(text, Face::Italic, size, self.0),
            Node::Text(text, Kind::Bold) => Setting::of_text(text, Face::Bold, size, self.0),
            Node::Text(text, _) => self.sign(text, size),
            Node::Space(width) => Setting { width: width * size, ..Setting::default() },
            Node::Row(nodes) => self.row(nodes, size),
            Node::Fraction(parts) => self.fraction(parts, 0.92 * size),
            Node::Root(inside) => self.root(self.node(inside, size), size),
            Node::Scripts(parts) => self.scripts(parts, size),
            Node::Accented(base, sign) => self.accented(self.node(base, size), sign, size),
            Node::Bracketed(brackets, inside) => self.bracketed(*brackets, self.node(inside, size), size),
            Node::Matrix(rows) => self.matrix(rows, size),
        }
    }

    fn sign(&self, text: &str, size: f32) -> Setting {
        Setting::of_text(text, Face::Serif, size, self.0)
    }

    fn row(&self, nodes: &[Node], size: f32) -> Setting {
        let (mut row, mut last) = (Setting::default(), None);
        for node in nodes {
            let has_an_operand = !matches!(last, None | Some(Kind::Operator | Kind::Relation | Kind::Opening));
            // The minus of −g belongs to its g.
            let kind = match kind_of(node) {
                Kind::Operator if !has_an_operand => Kind::Opening,
                kind => kind,
            };
            let space = last.map_or(0.0, |last| gap([last, kind]));
            row.width += space * size;
            row.spoken += if space > 0.2 { " " } else { "" };
            row.append(self.node(node, size));
            last = Some(kind);
        }
        row
    }

    fn scripts(&self, [base, below, above]: &[Node; 3], size: f32) -> Setting {
        let mut whole = self.node(base, size);
        let (left, rise) = (whole.width, (whole.above - 0.58 * size).max(0.0));
        for (script, shift) in [(below, 0.28 * size), (above, -0.34 * size - rise)] {
            whole.place(self.node(script, SCRIPT * size), [left, shift]);
        }
        whole
    }

    fn fraction(&self, parts: &[Node; 2], size: f32) -> Setting {
        let [top, bottom] = parts.each_ref().map(|part| self.node(part, size));
        let width = top.width.max(bottom.width) + 6.0;
        let spoken = format!("({}) / ({})", top.spoken, bottom.spoken);
        let mut fraction = Setting { width, bars: vec![([1.0, 0.0], width - 2.0)], ..Setting::default() };
        for (rise, part) in [(-top.below - 1.0, top), (bottom.above + 1.0, bottom)] {
            let at = [(width - part.width) / 2.0, rise];
            fraction.place(part, at);
        }
        Setting { spoken, ..fraction }
    }

    /// The size of a sign that is as tall as `inside`.
    fn size_round(inside: &Setting, size: f32) -> f32 {
        (inside.height() / 1.16).round().clamp(size, 8.0 * size)
    }

    fn root(&self, inside: Setting, size: f32) -> Setting {
        let sign_size = Self::size_round(&inside, size);
        let mut root = self.sign("√", sign_size);
        root.bars.push(([root.width, -0.45 * sign_size], inside.width));
        root.append(inside);
        root
    }

    fn accented(&self, mut base: Setting, sign: &str, size: f32) -> Setting {
        if matches!(sign, "‾" | "¯") {
            base.bars.push(([0.0, -0.85 * base.above], base.width));
            return base;
        }
        // These fonts draw a dot or a hat at the height that suits a small letter.
        let (sign, rise) = match sign {
            "^" => (self.sign("ˆ", size), 0.0),
            "~" => (self.sign("˜", size), 0.0),
            "→" => (self.sign(sign, 0.6 * size), 0.4),
            _ => (self.sign(sign, size), 0.0),
        };
        let is_tall = base.spoken.chars().any(|letter| letter.is_uppercase() || "bdfhklθδλβ".contains(letter));
        let at = [(base.width - sign.width) / 2.0 + 0.08 * size, -(rise + if is_tall { 0.22 } else { 0.0 }) * size];
        base.place(sign, at);
        base
    }

    fn bracketed(&self, brackets: [Option<char>; 2], inside: Setting, size: f32) -> Setting {
        let size = Self::size_round(&inside, size);
        let [left, right] =
            brackets.map(|bracket| bracket.map(|bracket| self.sign(&bracket.to_string(), size)).unwrap_or_default());
        let mut whole = left;
        whole.append(inside);
        whole.append(right);
        whole
    }

    fn matrix(&self, rows: &[Vec<Node>], size: f32) -> Setting {
        let cells: Vec<Vec<Setting>> =
            rows.iter().map(|row| row.iter().map(|cell| self.node(cell, size)).collect()).collect();
        let widest = |column: usize| cells.iter().filter_map(|row| Some(row.get(column)?.width)).fold(0.0, f32::max);
        let widths: Vec<f32> = (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(widest).collect();
        let height = |row: &Vec<Setting>| row.iter().map(Setting::height).fold(0.0, f32::max) + 0.2 * size;
        let (mut matrix, mut top) = (Setting::default(), -cells.iter().map(height).sum::<f32>() / 2.0);
        for row in cells {
            let (height, mut left) = (height(&row), 0.0);
            for (cell, width) in row.into_iter().zip(&widths) {
                let at = [left + (width - cell.width) / 2.0, top + height / 2.0];
                matrix.place(cell, at);
                matrix.spoken += " ";
                left += width + 0.7 * size;
            }
            top += height;
        }
        matrix
    }
}
