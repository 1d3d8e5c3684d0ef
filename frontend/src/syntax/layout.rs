//! What indentation says about where a body ends.

/// Nothing says how wide a file's tabs are, so it is read with each of the usual widths.
const TAB_WIDTHS: [u32; 3] = [8, 4, 2];

pub(crate) fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_invisible(character: char) -> bool {
    matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{2060}')
}

/// Whether `character` is white space within a line.
pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() && !is_line_end(character) || is_invisible(character)
}

/// Whether only white space comes before `offset` on its line.
pub(super) fn starts_line(source: &str, offset: usize) -> bool {
    source[..offset].trim_end_matches(is_blank).chars().next_back().is_none_or(is_line_end)
}

/// The columns of white space that start the line of `offset`, with the widest tabs.
pub(super) fn indentation(source: &str, offset: usize) -> u32 {
    let line = source[..offset].rsplit(is_line_end).next().unwrap_or_default();
    column_after(0, &line[..line.len() - line.trim_start_matches(is_blank).len()], TAB_WIDTHS[0])
}

/// Where an item stands when tabs have one particular width.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) column: u32,
    /// The column of the first item on the line.
    pub(super) margin: u32,
}

impl Place {
    /// Whether this is the first item on its line.
    pub(super) fn is_first(self) -> bool {
        self.column == self.margin
    }

    /// The start of this line.
    pub(super) fn at_margin(self) -> Place {
        Place { column: self.margin, ..self }
    }

    /// Whether a line indented to `column` is deeper than the keyword that stands here.
    /// A keyword in mid-line, as in `(while`, is as deep as its line, unless `column` is right
    /// under it.
    fn is_outdented_from(self, column: u32) -> bool {
        column > self.margin && column != self.column
    }

    /// Whether `self` is laid out as one more statement of the body after `keyword`, in line
    /// with its `first`.
    pub(super) fn lines_up_under(self, keyword: Place, first: Place) -> bool {
        self.margin == first.column && keyword.is_outdented_from(self.margin)
    }

    /// Like [`Place::lines_up_under`], but anywhere deeper than `keyword` will do.
    pub(super) fn is_indented_under(self, keyword: Place, first: Place) -> bool {
        keyword.is_outdented_from(self.margin) && (first.is_first() || self.margin > keyword.column)
    }
}

/// Where an item stands, for each width of tabs.
pub(super) type Places = [Place; TAB_WIDTHS.len()];

/// Finds the places of items, which it must be shown in order.
#[derive(Clone)]
pub(super) struct ColumnCounter<'s> {
    source: &'s str,
    offset: usize,
    places: Places,
    is_first: bool,
}

impl<'s> ColumnCounter<'s> {
    pub(super) fn new(source: &'s str) -> ColumnCounter<'s> {
        ColumnCounter { source, offset: 0, places: Places::default(), is_first: true }
    }

    /// The places of the item at `offset`.
    #[inline]
    pub(super) fn measure(&mut self, offset: usize) -> Places {
        let gap = &self.source[self.offset..offset];
        let line = gap.rsplit(is_line_end).next().unwrap_or(gap);
        let is_new_line = line.len() < gap.len() || self.is_first;
        let is_plain = line.bytes().all(|byte| byte.is_ascii() && byte != b'\t');
        for (place, tab) in self.places.iter_mut().zip(TAB_WIDTHS) {
            let start = if is_new_line { 0 } else { place.column };
            place.column =
                if is_plain { start + line.len() as u32 } else { column_after(start, line, tab) };
            if is_new_line {
                place.margin = place.column;
            }
        }
        (self.offset, self.is_first) = (offset, false);
        self.places
    }
}

fn column_after(start: u32, text: &str, tab: u32) -> u32 {
    text.chars().fold(start, |column, character| match character {
        '\t' => (column / tab + 1) * tab,
        _ => column + u32::from(!is_invisible(character)),
    })
}
