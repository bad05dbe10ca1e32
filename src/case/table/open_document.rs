//! The sheets of an `.ods` file. calamine fills the whole rectangle around its cells, which one stray cell makes huge.

use roxmltree::{Document, Node};

use super::page::{Collector, Page, damaged, per_cent};
use crate::files::Fault;
use crate::limits::TABLE_COLUMNS;

/// No spreadsheet has more, so repeats past it are padding.
const MOST_ROWS: usize = 1 << 24;

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value())
}

fn how_many(node: Node, name: &str) -> usize {
    attribute(node, name).and_then(|count| count.parse().ok()).unwrap_or(1).clamp(1, MOST_ROWS)
}

fn is(node: &Node, name: &str) -> bool {
    node.tag_name().name() == name
}

fn shown(cell: Node) -> String {
    let value = attribute(cell, "value");
    // A formula that has failed keeps 0 as its value.
    if cell.attributes().any(|attribute| attribute.name() == "value-type" && attribute.value() == "error") {
        return "#ERROR".into();
    }
    match (attribute(cell, "value-type"), value, attribute(cell, "formula")) {
        (Some("percentage"), Some(value), _) => value.parse().map_or(value.into(), per_cent),
        (Some("date" | "time"), ..) => "a date".into(),
        (_, Some(value), _) => value.into(),
        (None, None, Some(formula)) if !cell.has_children() => format!("={}", formula.trim_start_matches("of:=")),
        _ => {
            let text = |paragraph: Node| {
                paragraph.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect()
            };
            cell.children().filter(|child| is(child, "p")).map(text).collect::<Vec<String>>().join(" ")
        }
    }
}

pub fn pages(content: &str) -> Result<Vec<Page>, Fault> {
    let document = Document::parse(content).map_err(damaged)?;
    let hiding = document
        .descendants()
        .filter(|node| is(node, "table-properties") && attribute(*node, "display") == Some("false"));
    let hidden_styles: Vec<&str> = hiding.filter_map(|node| attribute(node.parent()?, "name")).collect();
    let mut pages = Vec::new();
    let mut cells = Collector::new();
    let is_sheet = |node: &Node| is(node, "table") && node.parent().is_some_and(|parent| is(&parent, "spreadsheet"));
    for table in document.descendants().filter(is_sheet) {
        let mut top = 0;
        let mut merged = Vec::new();
        let mut hidden_lines = Vec::new();
        for row in table.descendants().filter(|node| is(node, "table-row")) {
            let height = how_many(row, "number-rows-repeated");
            let mut is_empty = true;
            let mut left = 0;
            for cell in row.children().filter(|node| is(node, "table-cell") || is(node, "covered-table-cell")) {
                let width = how_many(cell, "number-columns-repeated");
                let text = shown(cell);
                if !text.is_empty() {
                    is_empty = false;
                    for row in top..top + height {
                        for column in left.min(TABLE_COLUMNS)..(left + width).min(TABLE_COLUMNS + 1) {
                            cells.put(row, column, &text)?;
                        }
                    }
                    let last = [
                        top + how_many(cell, "number-rows-spanned") - 1,
                        left + how_many(cell, "number-columns-spanned") - 1,
                    ];
                    if last != [top, left] {
                        merged.push(([top, left], last));
                    }
                }
                left += width;
            }
            if !is_empty && matches!(attribute(row, "visibility"), Some("collapse" | "filter")) {
                hidden_lines.extend(top + 1..=top + height);
            }
            top += height;
        }
        merged.into_iter().try_for_each(|(first, last)| cells.merge(first, last))?;
        let is_hidden = attribute(table, "style-name").is_some_and(|style| hidden_styles.contains(&style));
        pages.push(cells.page(attribute(table, "name").unwrap_or_default(), is_hidden, Some(hidden_lines)));
    }
    Ok(pages)
}
