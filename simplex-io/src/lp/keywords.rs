//! The words that open the sections of an LP file.

use simplex_core::Sense;

/// No keyword is longer.
const LONGEST: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Section {
    Objective(Sense),
    Constraints,
    /// Rows that a solver for integers may leave out.
    Cuts,
    Bounds,
    Integers,
    Binaries,
    /// Writers leave these empty; only content is refused.
    Unsupported(Feature),
    End,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Feature {
    SemiContinuous,
    Sos,
    General,
    Piecewise,
    Objectives,
    Scenarios,
}

impl Feature {
    pub fn refusal(self) -> String {
        let name = match self {
            Self::SemiContinuous => "semi-continuous variables",
            Self::Sos => "SOS constraints",
            Self::General => "general constraints",
            Self::Piecewise => "piecewise-linear objectives and constraints",
            Self::Objectives => "multiple objectives",
            Self::Scenarios => "multiple scenarios",
        };
        format!("{name} are not supported")
    }
}

/// The sense that a lower-case word names.
pub(crate) fn sense_of(word: &[u8]) -> Option<Sense> {
    match word {
        b"min" | b"minimize" | b"minimise" | b"minimum" => Some(Sense::Minimize),
        b"max" | b"maximize" | b"maximise" | b"maximum" => Some(Sense::Maximize),
        _ => None,
    }
}

/// The word that starts `text`, in lower case, unless it is too long for a keyword.
fn lower_word<'a>(text: &[u8], room: &'a mut [u8; LONGEST]) -> Option<&'a [u8]> {
    let length = text.iter().take(LONGEST + 1).take_while(|&&byte| byte > b' ' && !b":\\".contains(&byte)).count();
    let word = room.get_mut(..length)?;
    word.copy_from_slice(&text[..length]);
    word.make_ascii_lowercase();
    Some(word)
}

/// The section that `text` opens, and the length of its keyword.
pub(super) fn section_at(text: &[u8]) -> Option<(Section, usize)> {
    let mut rooms = [[0; LONGEST]; 2];
    let [first_room, second_room] = &mut rooms;
    let first = lower_word(text, first_room)?;
    let rest = text[first.len()..].trim_ascii_start();
    let second = lower_word(rest, second_room).unwrap_or_default();
    match of_two_words(first, second) {
        Some(section) => Some((section, text.len() - rest.len() + second.len())),
        None => Some((of_one_word(first)?, first.len())),
    }
}

fn of_one_word(word: &[u8]) -> Option<Section> {
    Some(match word {
        b"st" | b"s.t." | b"st." | b"s.t" => Section::Constraints,
        b"bounds" | b"bound" => Section::Bounds,
        b"general" | b"generals" | b"gen" | b"gens" | b"integer" | b"integers" | b"int" | b"ints" => Section::Integers,
        b"binary" | b"binaries" | b"bin" | b"bins" => Section::Binaries,
        b"semi-continuous" | b"semicontinuous" | b"semi" | b"semis" => Section::Unsupported(Feature::SemiContinuous),
        b"sos" => Section::Unsupported(Feature::Sos),
        b"gencons" | b"g.c." => Section::Unsupported(Feature::General),
        b"pwl" | b"pwlobj" => Section::Unsupported(Feature::Piecewise),
        b"scenario" => Section::Unsupported(Feature::Scenarios),
        b"end" => Section::End,
        _ => Section::Objective(sense_of(word.strip_suffix(b".").unwrap_or(word))?),
    })
}

fn of_two_words(first: &[u8], second: &[u8]) -> Option<Section> {
    Some(match (first, second) {
        (b"subject", b"to") | (b"such", b"that") | (b"s.", b"t.") => Section::Constraints,
        (b"lazy", b"constraints") | (b"delayed", b"rows") => Section::Constraints,
        (b"user" | b"model", b"cuts") => Section::Cuts,
        (b"general", b"constraints" | b"constraint" | b"constrs" | b"constr") => Section::Unsupported(Feature::General),
        (b"semi", b"continuous" | b"integer" | b"integers") => Section::Unsupported(Feature::SemiContinuous),
        (_, b"multi-objectives" | b"multi-objective") if sense_of(first).is_some() => {
            Section::Unsupported(Feature::Objectives)
        }
        _ => return None,
    })
}
