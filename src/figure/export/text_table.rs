//! A table for a report: as CSV, Markdown or LaTeX, or for pasting into a spreadsheet.

use super::table::{UTF8_MARK, inert, write_csv};
use crate::files::{FileError, Output};
use crate::formatting::greek_name;
use crate::solver::choice;

choice! {
    /// How a table is written.
    Markup, "the file's extension" {
        Csv = "csv", "CSV", "For any program.";
        Markdown = "md", "Markdown", "For a notebook or a README.";
        Latex = "tex", "LaTeX", "A tabular, which needs no package.";
    }
}

#[derive(Clone, Debug, Default)]
pub struct TextTable {
    /// For file names.
    pub name: String,
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

#[rustfmt::skip]
const IN_LATEX: &[(char, &str)] = &[
    ('\\', r"\textbackslash{}"), ('&', r"\&"), ('%', r"\%"), ('$', r"\$"), ('#', r"\#"), ('_', r"\_"), ('{', r"\{"), ('}', r"\}"),
    ('~', r"\textasciitilde{}"), ('^', r"\textasciicircum{}"), ('−', "$-$"), ('–', "--"), ('θ', r"$\theta$"), ('Δ', r"$\Delta$"),
    ('α', r"$\alpha$"), ('∂', r"$\partial$"), ('°', r"$^\circ$"), ('∞', r"$\infty$"), ('×', r"$\times$"), ('*', "{*}"),
    ('µ', r"$\mu$"), ('|', "$|$"), ('<', "$<$"), ('>', "$>$"), ('[', "{[}"), ('κ', r"$\kappa$"),
    ('≤', r"$\le$"), ('≥', r"$\ge$"), ('‖', r"$\|$"), ('…', r"\dots{}"), ('—', "---"), ('′', "$'$"), ('’', "'"),
];
const SUNK: &str = "₀₁₂₃₄₅₆₇₈₉ₐₖₘₓ";
const SUNK_AS: &str = "0123456789akmx";
/// A column of longer texts wraps, so that the table stays on the page.
const LONGEST_CELL: usize = 40;
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

fn lowered(sign: char) -> Option<char> {
    RAISED.chars().zip("0123456789-".chars()).find(|pair| pair.0 == sign).map(|pair| pair.1)
}

/// With numbers as programs read them.
pub fn plain(cell: &str) -> String {
    let is_group = |digits: &str| digits.len() == 3 && digits.bytes().all(|digit| digit.is_ascii_digit());
    if cell.split_once(',').is_some_and(|(first, rest)| first.parse::<u16>().is_ok() && rest.split(',').all(is_group)) {
        return cell.replace(',', "");
    }
    let (mut text, mut is_in_a_power) = (String::new(), false);
    for sign in cell.replace('−', "-").replace('∞', "Inf").chars() {
        match (lowered(sign), text.strip_suffix("10")) {
            (Some(digit), _) if is_in_a_power => text.push(digit),
            (Some(digit), Some(before)) => {
                text =
                    before.strip_suffix('×').map_or(format!("{before}1e{digit}"), |factor| format!("{factor}e{digit}"));
                is_in_a_power = true;
            }
            _ => {
                text.push(sign);
                is_in_a_power = false;
            }
        }
    }
    if text == "–" { String::new() } else { text }
}

fn in_markdown(cell: &str) -> String {
    cell.chars().flat_map(|sign| r"\`*_[]<>|&~$!".contains(sign).then_some('\\').into_iter().chain([sign])).collect()
}

/// The letters that pdflatex refuses with no package, among those of Latin-1 and Latin Extended-A.
const NOT_IN_LATEX: &str = "ðÐþÞ«»ąĄęĘđĐħĦįĮĸŀĿŉŋŊŧŦųŲſ";

fn in_latex(cell: &str) -> String {
    let sign = |sign: char| match (IN_LATEX.iter().find(|entry| entry.0 == sign), lowered(sign)) {
        (Some(entry), _) => entry.1.into(),
        (_, Some(power)) => format!("$^{{{power}}}$"),
        _ if let Some(name) = greek_name(sign) => format!("$\\{name}$"),
        _ if let Some(at) = SUNK.chars().position(|sunk| sunk == sign) => format!("$_{{{}}}$", &SUNK_AS[at..=at]),
        _ if sign > 'ſ' || NOT_IN_LATEX.contains(sign) => format!(r"{{[}}U+{:04X}]", u32::from(sign)),
        _ => sign.to_string(),
    };
    cell.chars().map(sign).collect()
}

impl TextTable {
    fn lines(&self, cell: impl Fn(&str) -> String, between: &str) -> Vec<String> {
        let line = |cells: &Vec<String>| {
            cells.iter().map(|text| cell(&text.replace(char::is_control, " "))).collect::<Vec<_>>().join(between)
        };
        std::iter::once(&self.headings).chain(&self.rows).map(line).collect()
    }

    fn cells_of(&self, column: usize) -> impl Iterator<Item = &String> {
        self.rows.iter().filter_map(move |row| row.get(column))
    }

    /// Numbers align right, and words left.
    fn is_of_words(&self, column: usize) -> bool {
        self.cells_of(column).any(|cell| cell.starts_with(char::is_alphabetic))
    }

    fn latex_column(&self, column: usize) -> &'static str {
        match self.is_of_words(column) {
            true if self.cells_of(column).any(|cell| cell.chars().count() > LONGEST_CELL) => r"p{0.35\linewidth}",
            true => "l",
            false => "r",
        }
    }

    pub fn tabbed(&self) -> String {
        self.lines(|cell| inert(plain(cell)).replace('"', "”"), "\t").join("\n") + "\n"
    }

    pub fn save(&self, markup: Markup, output: &Output) -> Result<(), FileError> {
        let mark = if markup == Markup::Csv { UTF8_MARK } else { "" };
        output.write(format!("{mark}{}", self.written(markup)).as_bytes()).map(drop)
    }

    pub fn written(&self, markup: Markup) -> String {
        let columns = self.headings.len();
        match markup {
            Markup::Csv => {
                let mut bytes = Vec::new();
                let headings = self.headings.iter().map(String::as_str).collect::<Vec<_>>();
                let rows = self
                    .rows
                    .iter()
                    .map(|row| (0..columns).map(|at| row.get(at).map_or(String::new(), |cell| plain(cell))).collect());
                // Writing to memory cannot fail.
                let _ = write_csv(&mut bytes, &headings, rows);
                String::from_utf8_lossy(&bytes).into_owned()
            }
            Markup::Markdown => {
                let mut lines = self.lines(in_markdown, " | ");
                let rule = |column| if self.is_of_words(column) { "---" } else { "---:" };
                lines.insert(1, (0..columns).map(rule).collect::<Vec<_>>().join(" | "));
                lines.iter().map(|line| format!("| {line} |\n")).collect()
            }
            Markup::Latex => {
                let lines: Vec<String> = self.lines(in_latex, " & ").into_iter().map(|line| line + " \\\\\n").collect();
                let widths: String = (0..columns).map(|column| self.latex_column(column)).collect();
                let body = lines[1..].concat();
                format!(
                    "\\begin{{tabular}}{{{widths}}}\n\\hline\n{}\\hline\n{body}\\hline\n\\end{{tabular}}\n",
                    lines[0]
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_markup_writes_signs_its_own_way() {
        let texts = |cells: [&str; 3]| cells.map(String::from).to_vec();
        let table = TextTable {
            name: "t".into(),
            headings: texts(["θ (%)", "g", "a|b"]),
            rows: vec![texts(["−1.5", "2×10⁻⁷", "=A_1"])],
        };
        assert_eq!(table.written(Markup::Csv), "θ (%),g,a|b\n-1.5,2e-7,'=A_1\n");
        assert_eq!(
            table.written(Markup::Markdown),
            "| θ (%) | g | a\\|b |\n| ---: | ---: | ---: |\n| −1.5 | 2×10⁻⁷ | =A\\_1 |\n"
        );
        assert!(table.written(Markup::Latex).contains(r"$-$1.5 & 2$\times$10$^{-}$$^{7}$ & =A\_1 \\"));
    }

    #[test]
    fn a_number_in_a_csv_file_is_a_number() {
        let cells = ["10⁶", "−10⁻⁵", "2.5×10¹²", "70,000", "1,234,567", "–", "m²", "Δq = 10⁶, x"];
        assert_eq!(cells.map(plain), ["1e6", "-1e-5", "2.5e12", "70000", "1234567", "", "m²", "Δq = 1e6, x"]);
    }

    /// `.ci/run` installs pdflatex, and runs this.
    #[test]
    #[ignore = "needs pdflatex"]
    fn pdflatex_compiles_a_table_of_every_letter() {
        let rows = (' '..='\u{2300}').chain(['北', '😀']).map(|letter| vec![format!("{letter}a{letter}")]);
        let rows: Vec<Vec<String>> = rows.collect();
        let table = |rows: &[_]| TextTable { name: "t".into(), headings: vec!["a".into()], rows: rows.into() };
        let tables: Vec<String> = rows.chunks(40).map(|rows| table(rows).written(Markup::Latex)).collect();
        let folder = tempfile::tempdir().unwrap();
        let document = format!("\\documentclass{{article}}\\begin{{document}}\n{}\\end{{document}}", tables.join("\n"));
        std::fs::write(folder.path().join("t.tex"), document).unwrap();
        let mut pdflatex = std::process::Command::new("pdflatex");
        let output = pdflatex.args(["-interaction=nonstopmode", "t.tex"]).current_dir(&folder).output().unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success(), "{:?}", log.lines().filter(|line| line.starts_with('!')).collect::<Vec<_>>());
    }

    #[test]
    fn a_name_stays_text_in_every_other_program() {
        let names = ["=1+1", "*bold*", "Ωμέγα"].map(String::from).to_vec();
        let table = TextTable { name: "t".into(), headings: names, rows: Vec::new() };
        assert!(table.tabbed().starts_with("'=1+1\t"));
        assert!(table.written(Markup::Markdown).contains(r"\*bold\*"));
        assert!(table.written(Markup::Latex).is_ascii());
    }
}
