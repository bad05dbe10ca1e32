//! The sheets of an `.ods` file. calamine fills the whole rectangle around its cells, which one stray cell makes huge.

use roxmltree::{Document, Node};

use super::page::{Collector, Page, damaged, per_cent};
use crate::files::Fault;
use crate::limits::TABLE_COLUMNS;
use crate::sheet::Hidden;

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
    let words =
        |paragraph: Node| paragraph.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect();
    let paragraphs: Vec<String> = cell.children().filter(|child| is(child, "p")).map(words).collect();
    let (text, has_no_value) = (paragraphs.join(" "), value.is_none_or(|value| value.parse() == Ok(0.0)));
    // A formula that has failed keeps 0 as its value.
    let is_error = cell.attributes().any(|attribute| attribute.name() == "value-type" && attribute.value() == "error");
    if is_error
        || has_no_value && (text.starts_with('#') && text.contains(char::is_alphabetic) || text.starts_with("Err:"))
    {
        return if text.is_empty() { "#ERROR".into() } else { text };
    }
    match (attribute(cell, "value-type"), value, attribute(cell, "formula")) {
        // A spreadsheet saves what a formula shows, even if that is an empty text.
        (_, _, Some(formula))
            if has_no_value
                && text.is_empty()
                && (paragraphs.is_empty() || value.is_none())
                && !formula.contains("\"\"") =>
        {
            format!("={}", formula.trim_start_matches("of:="))
        }
        (Some("percentage"), Some(value), _) => value.parse().map_or(value.into(), per_cent),
        (Some("date" | "time"), ..) => "a date".into(),
        (_, Some(value), _) => value.into(),
        _ => text,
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
        let mut hidden = Hidden::default();
        let is_hidden = |node: Node| matches!(attribute(node, "visibility"), Some("collapse" | "filter"));
        let mut first = 0;
        for column in table.descendants().filter(|node| is(node, "table-column")) {
            let width = how_many(column, "number-columns-repeated");
            if is_hidden(column) {
                hidden.add_columns(first, first + width - 1);
            }
            first += width;
        }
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
            if !is_empty && is_hidden(row) {
                hidden.lines.extend(top + 1..=top + height);
            }
            top += height;
        }
        merged.into_iter().try_for_each(|(first, last)| cells.merge(first, last))?;
        let is_hidden = attribute(table, "style-name").is_some_and(|style| hidden_styles.contains(&style));
        pages.push(cells.page(attribute(table, "name").unwrap_or_default(), is_hidden, hidden, true));
    }
    Ok(pages)
}
