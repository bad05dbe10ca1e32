//! The system's fonts, for characters that the bundled ones lack. Nothing is read until one is asked for.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use foldhash::HashMap;
use resvg::usvg::fontdb::{Database, FaceInfo, ID, Stretch, Style, Weight};
use skrifa::{FontRef, MetadataProvider};

/// Sans-serif faces with the mainland's forms of the characters that Chinese, Japanese and Korean share.
const PREFERRED: [&str; 6] = [
    "Microsoft YaHei",
    "PingFang SC",
    "Hiragino Sans GB",
    "Noto Sans CJK SC",
    "Source Han Sans SC",
    "WenQuanYi Micro Hei",
];

/// One face of a font file, in memory.
#[derive(Clone)]
pub struct Font {
    pub name: String,
    pub file: Arc<dyn AsRef<[u8]> + Send + Sync>,
    pub index: u32,
}

pub type Finder = fn(char) -> Option<Font>;

/// A font that draws the character. It reads files, so the window's thread must not call it.
pub fn covering(character: char) -> Option<Font> {
    static SYSTEM: LazyLock<Mutex<Library>> = LazyLock::new(|| {
        let mut database = Database::new();
        database.load_system_fonts();
        Mutex::new(Library::new(database))
    });
    SYSTEM.lock().unwrap_or_else(PoisonError::into_inner).covering(character)
}

struct Library {
    database: Database,
    best_first: Vec<ID>,
    loaded: Vec<Font>,
    answers: HashMap<char, Option<Font>>,
}

impl Library {
    fn new(database: Database) -> Self {
        // macOS's LastResort has a box for every character.
        let mut faces: Vec<_> = database.faces().filter(|face| !face.post_script_name.contains("LastResort")).collect();
        faces.sort_by_key(|face| rank(face));
        let best_first = faces.into_iter().map(|face| face.id).collect();
        Self { database, best_first, loaded: Vec::new(), answers: HashMap::default() }
    }

    fn covering(&mut self, character: char) -> Option<Font> {
        if let Some(answer) = self.answers.get(&character) {
            return answer.clone();
        }
        // A name stays in one font where it can, and no font is read twice.
        let loaded = self.loaded.iter().find(|font| draws((*font.file).as_ref(), font.index, character));
        let answer = loaded.cloned().or_else(|| self.load(character));
        self.answers.insert(character, answer.clone());
        answer
    }

    fn load(&mut self, character: char) -> Option<Font> {
        let font = self.best_first.iter().find_map(|&id| {
            let name = format!("system font {id}");
            // A copy, since drawing from a mapped file would read it on the window's thread.
            let copy = |file: &[u8], index| {
                draws(file, index, character).then(|| Font { name, file: Arc::new(file.to_vec()), index })
            };
            self.database.with_face_data(id, copy)?
        })?;
        self.loaded.push(font.clone());
        Some(font)
    }
}

/// Plain faces first. The name breaks ties, so that the order of a folder does not matter.
fn rank(face: &FaceInfo) -> impl Ord + use<> {
    let is_named = |name: &&str| face.families.iter().any(|family| family.0 == *name);
    (
        face.style != Style::Normal || face.stretch != Stretch::Normal,
        face.weight.0.abs_diff(Weight::NORMAL.0) > 100,
        PREFERRED.iter().position(is_named).unwrap_or(PREFERRED.len()),
        face.weight.0.abs_diff(Weight::NORMAL.0),
        face.monospaced,
        face.post_script_name.clone(),
    )
}

/// A glyph that is only a bitmap does not count, since the window cannot draw it.
fn draws(file: &[u8], index: u32, character: char) -> bool {
    let Ok(font) = FontRef::from_index(file, index) else { return false };
    let glyph = font.charmap().map(character).filter(|glyph| glyph.to_u32() != 0);
    glyph.is_some_and(|glyph| font.outline_glyphs().get(glyph).is_some())
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// Mathematical italic A, which DejaVu Serif has and the sans-serif fonts lack.
    pub const RARE: char = '\u{1d434}';

    fn library() -> Library {
        let mut database = Database::new();
        database.load_font_data(b"not a font".to_vec());
        database.load_font_data(dejavu::sans::bold().to_vec());
        database.load_font_data(dejavu::serif::regular().to_vec());
        Library::new(database)
    }

    /// Stands in for the system, whose fonts differ from one machine to the next.
    pub fn covering(character: char) -> Option<Font> {
        library().covering(character)
    }

    #[test]
    fn a_font_is_loaded_once_and_only_for_a_character_that_it_draws() {
        let mut library = library();
        assert!(library.covering('北').is_none() && library.loaded.is_empty());
        let first = library.covering(RARE).unwrap();
        let second = library.covering('\u{1d435}').unwrap();
        assert!(Arc::ptr_eq(&first.file, &second.file));
        assert_eq!(library.loaded.len(), 1);
    }

    #[test]
    fn a_plain_face_goes_before_a_bold_one() {
        assert!((*covering('a').unwrap().file).as_ref() == dejavu::serif::regular());
    }
}
