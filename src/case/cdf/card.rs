//! The fields of one card.

use std::collections::HashMap;

use crate::files::Fault;

/// The first and last column of each field after a bus's name, and of each field of a branch.
#[rustfmt::skip]
pub const BUS_COLUMNS: [(usize, usize); 16] = [
    (19, 20), (21, 23), (25, 26), (28, 33), (34, 40), (41, 49), (50, 59), (60, 67),
    (68, 75), (77, 83), (85, 90), (91, 98), (99, 106), (107, 114), (115, 122), (124, 127),
];
#[rustfmt::skip]
pub const BRANCH_COLUMNS: [(usize, usize); 16] = [
    (1, 4), (6, 9), (11, 12), (13, 15), (17, 17), (19, 19), (20, 29), (30, 40),
    (41, 50), (51, 55), (57, 61), (63, 67), (69, 72), (74, 74), (77, 82), (84, 90),
];

/// On a card that ends early, a number may be this many columns from its field.
const SLIP: usize = 2;

pub fn columns(card: &str, (first, last): (usize, usize)) -> String {
    card.chars().take(last).skip(first - 1).collect::<String>().trim().to_owned()
}

/// Descriptions of the format differ by a column, so a number may end in the first column of the next field, or begin
/// in the last column of the field before.
fn aligned(card: &str, mut fields: [(usize, usize); 16]) -> [(usize, usize); 16] {
    let characters: Vec<char> = card.chars().take(200).collect();
    let at = |column: usize| characters.get(column - 1).copied().unwrap_or(' ');
    for index in 1..fields.len() {
        let first = fields[index].0;
        if fields[index - 1].1 + 1 != first || at(first) == ' ' {
            continue;
        }
        // A lone digit is a whole value of a narrow field, such as an area before a zone of 101.
        let is_wide = fields[index].1 - first > 3;
        let starts_early = at(first - 1) != ' ' && at(first - 2) == ' ' && at(first + 1) != ' ';
        if matches!(at(first + 1), ' ' | '-') {
            fields[index - 1].1 = first;
            fields[index].0 = first + 1;
        } else if at(first - 1) == '-' || is_wide && starts_early {
            fields[index - 1].1 = first - 2;
            fields[index].0 = first - 1;
        }
    }
    fields
}

/// A name of multi-byte letters may have been padded by bytes or by width, and so hold fewer characters.
pub fn repadded(card: &str) -> String {
    let wide = card.chars().take(BUS_COLUMNS[0].0).filter(|letter| !letter.is_ascii()).count();
    let name_end = card.char_indices().take(BUS_COLUMNS[0].0).filter(|(_, letter)| !letter.is_ascii()).last();
    let Some((at, last)) = name_end else { return card.to_owned() };
    let padded = |blanks: usize| {
        format!("{}{}{}", &card[..at + last.len_utf8()], " ".repeat(blanks), &card[at + last.len_utf8()..])
    };
    [0, wide, 2 * wide]
        .map(padded)
        .into_iter()
        .find(|card| keeps_to_columns(card, &BUS_COLUMNS))
        .unwrap_or_else(|| padded(wide))
}

/// Whether every field holds one number, and the whole numbers at the start end in their last columns.
fn keeps_to_columns(card: &str, fields: &[(usize, usize); 16]) -> bool {
    let fields = aligned(card, *fields);
    let characters = card.chars().take(200).collect::<Vec<_>>();
    let is_filled = |column: usize| characters.get(column - 1).is_some_and(|letter| *letter != ' ');
    let in_a_field = |column: usize| fields.iter().any(|&(first, last)| (first..=last).contains(&column));
    let is_cut = |&(_, last): &(usize, usize)| is_filled(last) && is_filled(last + 1) && !in_a_field(last + 1);
    let holds_number = |&field: &(usize, usize)| {
        Some(columns(card, field)).is_none_or(|text| text.is_empty() || text.parse::<f64>().is_ok())
    };
    fields.iter().all(holds_number)
        && !fields.iter().any(is_cut)
        && fields[..3].iter().all(|&(_, last)| is_filled(last))
        && (fields[0].0..fields[15].1).all(|column| in_a_field(column) || !is_filled(column))
}

/// What stands between blanks, with its first and last column.
struct Word {
    text: String,
    first: usize,
    last: usize,
}

fn words(card: &str, from_column: usize) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    for (column, letter) in (1..).zip(card.chars()).skip(from_column - 1).filter(|(_, letter)| !letter.is_whitespace())
    {
        match words.last_mut().filter(|word| word.last + 1 == column) {
            Some(word) => {
                word.text.push(letter);
                word.last = column;
            }
            None => words.push(Word { text: letter.into(), first: column, last: column }),
        }
    }
    words
}

impl Word {
    fn number(&self) -> Option<f64> {
        self.text.parse().ok()
    }

    fn is_within(&self, slack: usize, (first, last): (usize, usize)) -> bool {
        self.first <= last + slack && self.last + slack >= first
    }

    /// Whether it is a number that the columns would turn into another.
    fn is_cut(&self, card: &str, fields: &[(usize, usize); 16]) -> bool {
        let Some(number) = self.number().filter(|&number| number != 0.0 && self.first <= fields[15].1) else {
            return false;
        };
        let touched: Vec<_> = fields.iter().copied().filter(|&field| self.is_within(0, field)).collect();
        match touched[..] {
            [] => true,
            [field] => columns(card, field).parse() != Ok(number),
            // Two numbers run together where the second fills its field.
            [.., before, (first, last)] => before.1 + 1 != first || self.last + 1 < last,
        }
    }
}

fn by_columns(card: &str, fields: &[(usize, usize); 16], words: &[Word]) -> Result<[f64; 16], String> {
    let fields = aligned(card, *fields);
    let mut values = [0.0; 16];
    for (value, (first, last)) in values.iter_mut().zip(fields) {
        let text = columns(card, (first, last));
        if !text.is_empty() {
            let hint = if text.contains(',') { "; write a decimal comma as a point" } else { "" };
            *value = text
                .parse()
                .map_err(|_| format!("columns {first} to {last} hold `{text}`, which is not a number{hint}"))?;
        }
    }
    match words.iter().find(|word| word.is_cut(card, &fields)) {
        Some(Word { text, first, last }) => {
            Err(format!("`{text}` in columns {first} to {last} is not within one field; the card may have slipped"))
        }
        None => Ok(values),
    }
}

/// How often the cards of a section begin a word, end one, or have its decimal point, in each column.
pub struct Habits {
    counts: HashMap<(Mark, usize), usize>,
    cards: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark {
    First,
    Last,
    Point,
}

impl Word {
    fn places(&self) -> impl Iterator<Item = (Mark, usize)> {
        let point = self.text.find('.').map(|at| (Mark::Point, self.first + at));
        [(Mark::First, self.first), (Mark::Last, self.last)].into_iter().chain(point)
    }
}

impl Habits {
    /// Only a card with a blank field needs them, so a few cards are enough.
    pub fn of<'a>(cards: impl Iterator<Item = &'a str>) -> Self {
        let mut habits = Self { counts: HashMap::new(), cards: 0 };
        for card in cards.take(2000) {
            habits.cards += 1;
            for place in words(card, 1).iter().flat_map(Word::places) {
                *habits.counts.entry(place).or_default() += 1;
            }
        }
        habits
    }

    /// The first number that is lined up neither with the end of a field nor with that of another card.
    fn stray<'w>(&self, words: &'w [Word], fields: &[(usize, usize); 16]) -> Option<&'w Word> {
        // Two decimal points seldom meet by chance, but the ends of two words do.
        let is_shared = |place: (Mark, usize)| {
            self.counts
                .get(&place)
                .is_some_and(|&cards| cards > 1 && (place.0 == Mark::Point || 2 * cards > self.cards))
        };
        // Descriptions of the format end the widest fields in either of two columns.
        let ends_a_field = |word: &Word| {
            fields.iter().any(|&(first, last)| word.last == last || word.last + 1 == last && last - first >= 9)
        };
        let is_lined_up = |word: &Word| ends_a_field(word) || word.places().any(is_shared);
        words.iter().find(|word| {
            word.last <= fields[15].1 && word.number().is_some_and(|number| number != 0.0) && !is_lined_up(word)
        })
    }
}

/// The numbers of a card that has `total` fields. They are read by column, unless they have slipped and it is plain
/// which is which: all are there, or each is near its own field.
pub fn numbers(
    line: usize,
    card: &str,
    fields: &[(usize, usize); 16],
    total: usize,
    habits: &Habits,
) -> Result<[f64; 16], Fault> {
    let words = words(card, fields[0].0);
    let in_columns = by_columns(card, fields, &words);
    let goes_by_word = match words.len() >= total {
        true => in_columns.is_err() || !keeps_to_columns(card, fields),
        false => in_columns.is_err() && words.iter().zip(fields).all(|(word, &field)| word.is_within(SLIP, field)),
    };
    let by_word = std::array::from_fn(|index| words.get(index).and_then(Word::number).unwrap_or(0.0));
    let are_numbers = words.iter().take(total).all(|word| word.number().is_some());
    if goes_by_word && are_numbers {
        return Ok(by_word);
    }
    let in_columns = in_columns.map_err(|cause| Fault::at(line, cause))?;
    // A blank field may be meant, or the numbers after it may have slipped into the next fields.
    match habits.stray(&words, fields).filter(|_| are_numbers && by_word != in_columns) {
        Some(Word { text, first, last }) => {
            let cause = format!(
                "`{text}` in columns {first} to {last} is off its column, and a field is blank, so it is not clear which number is which; line the card up, or write every field"
            );
            Err(Fault::at(line, cause))
        }
        None => Ok(in_columns),
    }
}

#[test]
fn a_blank_field_is_allowed_only_on_a_card_that_lines_up() {
    let usual = "   1    2  1  1 1 0  0.01938   0.05917     0.0528";
    let read = |card: &str| numbers(1, card, &BRANCH_COLUMNS, 21, &Habits::of([usual, usual, card].into_iter()));
    assert_eq!(read("   6   13  1  1 1 0            0.13027").unwrap()[6..9], [0.0, 0.13027, 0.0]);
    assert!(read("   6   13  1  1 1 0           0.06615   0.13027").unwrap_err().cause.contains("off its column"));
}
