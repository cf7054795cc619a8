//! The containers of the active matrix: lines that grow, and lines sorted by their length.

use crate::simd::{Unchecked, find_in_chunks};

#[derive(Debug, Clone, Copy)]
struct Extent {
    start: u32,
    len: u32,
    room: u32,
}

/// Unordered rows or columns in one arena. A line that outgrows its room moves to the end.
///
/// Every extent lies below `used`, and the arena extends a search's width beyond that.
#[derive(Debug, Clone, Default)]
pub(super) struct Lines<T> {
    extents: Vec<Extent>,
    indices: Vec<u32>,
    values: Vec<T>,
    used: usize,
}

/// A search compares this many indices at a time.
const WIDTH: usize = 8;

impl<T: Copy + Default> Lines<T> {
    pub fn clear(&mut self) {
        self.extents.clear();
        self.used = 0;
    }

    pub fn add_line(&mut self, room: usize) {
        let start = self.allocate(room);
        self.extents.push(Extent { start, len: 0, room: room as u32 });
    }

    #[inline]
    fn allocate(&mut self, room: usize) -> u32 {
        let start = self.used;
        self.used += room;
        if self.used + WIDTH > self.indices.len() {
            let length = self.used + self.used / 2 + WIDTH;
            assert!(length < u32::MAX as usize, "the factors outgrow 32-bit indices");
            self.indices.resize(length, 0);
            self.values.resize(length, T::default());
        }
        start as u32
    }

    #[inline(always)]
    pub fn len(&self, line: usize) -> usize {
        self.extents[line].len as usize
    }

    #[inline(always)]
    pub fn indices(&self, line: usize) -> &[u32] {
        self.line(line).0
    }

    #[inline(always)]
    fn span(&self, line: usize) -> std::ops::Range<usize> {
        let Extent { start, len, .. } = self.extents[line];
        start as usize..start as usize + len as usize
    }

    #[inline(always)]
    pub fn line(&self, line: usize) -> (&[u32], &[T]) {
        let span = self.span(line);
        // SAFETY: extents lie within the arena.
        unsafe { (self.indices.get_unchecked(span.clone()), self.values.get_unchecked(span)) }
    }

    #[inline(always)]
    pub fn line_mut(&mut self, line: usize) -> (&[u32], &mut [T]) {
        let span = self.span(line);
        // SAFETY: extents lie within the arena.
        unsafe { (self.indices.get_unchecked(span.clone()), self.values.get_unchecked_mut(span)) }
    }

    #[inline(always)]
    pub fn push(&mut self, line: usize, index: u32, value: T) {
        if self.extents[line].len == self.extents[line].room {
            self.grow(line);
        }
        let extent = &mut self.extents[line];
        let place = (extent.start + extent.len) as usize;
        extent.len += 1;
        // SAFETY: the line has room, and extents lie within the arena.
        unsafe { (*self.indices.at_mut(place), *self.values.at_mut(place)) = (index, value) };
    }

    #[cold]
    fn grow(&mut self, line: usize) {
        let span = self.span(line);
        let room = 2 * span.len() + 4;
        let start = self.allocate(room);
        self.indices.copy_within(span.clone(), start as usize);
        self.values.copy_within(span.clone(), start as usize);
        self.extents[line] = Extent { start, len: span.len() as u32, room: room as u32 };
    }

    /// Where `index` stands in a line that holds it.
    #[inline(always)]
    fn find(&self, line: usize, index: u32) -> usize {
        let span = self.span(line);
        let place = find_in_chunks(&self.indices[span.start..], index).filter(|&place| place < span.len());
        place.expect("the rows and columns of the active matrix agree")
    }

    #[inline(always)]
    pub fn value(&self, line: usize, index: u32) -> T {
        self.line(line).1[self.find(line, index)]
    }

    #[inline(always)]
    pub fn remove(&mut self, line: usize, index: u32) -> T {
        self.remove_at(line, self.find(line, index))
    }

    #[inline(always)]
    pub fn remove_at(&mut self, line: usize, place: usize) -> T {
        let span = self.span(line);
        let place = span.start + place;
        let last = span.end - 1;
        self.extents[line].len -= 1;
        let value = self.values[place];
        self.indices[place] = self.indices[last];
        self.values[place] = self.values[last];
        value
    }
}

/// Lines in one circular list for each length. The head of length `c` is node `lines + c`.
#[derive(Debug, Clone, Default)]
pub(super) struct Buckets {
    lines: usize,
    /// The previous and the next node.
    nodes: Vec<(u32, u32)>,
}

impl Buckets {
    pub fn reset(&mut self, lines: usize, longest: usize) {
        self.lines = lines;
        self.nodes.clear();
        self.nodes.extend((0..=(lines + longest.max(lines)) as u32).map(|node| (node, node)));
    }

    #[inline(always)]
    pub fn insert(&mut self, line: usize, length: usize) {
        let head = self.lines + length;
        let next = std::mem::replace(&mut self.nodes[head].1, line as u32);
        self.nodes[next as usize].0 = line as u32;
        self.nodes[line] = (head as u32, next);
    }

    #[inline(always)]
    pub fn remove(&mut self, line: usize) {
        let (previous, next) = self.nodes[line];
        self.nodes[previous as usize].1 = next;
        self.nodes[next as usize].0 = previous;
    }

    #[inline(always)]
    pub fn relocate(&mut self, line: usize, length: usize) {
        self.remove(line);
        self.insert(line, length);
    }

    #[inline(always)]
    pub fn iter(&self, length: usize) -> impl Iterator<Item = usize> + '_ {
        let mut node = self.lines + length;
        std::iter::from_fn(move || {
            node = self.nodes[node].1 as usize;
            (node < self.lines).then_some(node)
        })
    }
}
