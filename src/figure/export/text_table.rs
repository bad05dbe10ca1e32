//! A table for a report: as CSV, Markdown or LaTeX, or for pasting into a spreadsheet.

use super::table::{inert, write_csv};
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
const IN_LATEX: [(char, &str); 26] = [
    ('\\', r"\textbackslash{}"), ('&', r"\&"), ('%', r"\%"), ('$', r"\$"), ('#', r"\#"), ('_', r"\_"), ('{', r"\{"), ('}', r"\}"),
    ('~', r"\textasciitilde{}"), ('^', r"\textasciicircum{}"), ('−', "$-$"), ('–', "--"), ('θ', r"$\theta$"), ('Δ', r"$\Delta$"),
    ('α', r"$\alpha$"), ('∂', r"$\partial$"), ('°', r"$^\circ$"), ('∞', r"$\infty$"), ('×', r"$\times$"), ('₁', "$_1$"),
    ('µ', r"$\mu$"), ('|', "$|$"), ('<', "$<$"), ('>', "$>$"), ('[', "{[}"), ('κ', r"$\kappa$"),
];
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

fn lowered(sign: char) -> Option<char> {
    RAISED.chars().zip("0123456789-".chars()).find(|pair| pair.0 == sign).map(|pair| pair.1)
}

/// With numbers as programs read them.
fn plain(cell: &str) -> String {
    let has_power = cell.contains("10⁻") || cell.contains("×10");
    let cell = cell.replace('−', "-").replace("×10", "e").replace("10⁻", "1e⁻").replace('∞', "Inf");
    match &*cell {
        "–" => String::new(),
        _ if has_power => cell.chars().map(|sign| lowered(sign).unwrap_or(sign)).collect(),
        _ => cell,
    }
}

fn in_markdown(cell: &str) -> String {
    cell.chars().flat_map(|sign| r"\`*_[]<>|&~$!".contains(sign).then_some('\\').into_iter().chain([sign])).collect()
}

fn in_latex(cell: &str) -> String {
    let sign = |sign: char| match (IN_LATEX.iter().find(|entry| entry.0 == sign), lowered(sign)) {
        (Some(entry), _) => entry.1.into(),
        (_, Some(power)) => format!("$^{{{power}}}$"),
        _ if let Some(name) = greek_name(sign) => format!("$\\{name}$"),
        // With no package, pdflatex knows the Latin letters alone.
        _ if sign > 'ſ' || "ðÐþÞ«»ąĄęĘđĐ".contains(sign) => format!(r"{{[}}U+{:04X}]", u32::from(sign)),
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

    pub fn tabbed(&self) -> String {
        self.lines(|cell| inert(plain(cell)).replace('"', "”"), "\t").join("\n") + "\n"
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
                lines.insert(1, vec!["---:"; columns].join(" | "));
                lines.iter().map(|line| format!("| {line} |\n")).collect()
            }
            Markup::Latex => {
                let lines: Vec<String> = self.lines(in_latex, " & ").into_iter().map(|line| line + " \\\\\n").collect();
                let widths = "r".repeat(columns);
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
    fn a_name_stays_text_in_every_other_program() {
        let names = ["=1+1", "*bold*", "Ωμέγα"].map(String::from).to_vec();
        let table = TextTable { name: "t".into(), headings: names, rows: Vec::new() };
        assert!(table.tabbed().starts_with("'=1+1\t"));
        assert!(table.written(Markup::Markdown).contains(r"\*bold\*"));
        assert!(table.written(Markup::Latex).is_ascii());
    }
}
