//! Many short lists in one allocation: the rows or columns of a sparse matrix of anything.

use std::ops::Index;

use sprs::SpIndex;

#[derive(Debug, Clone)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    pub fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    /// List `k` is the `items` from `starts[k]` to `starts[k + 1]`.
    pub fn from_parts(starts: Vec<usize>, items: Vec<T>) -> Self {
        assert_eq!(starts.last(), Some(&items.len()));
        Self { starts, items }
    }

    pub fn starts(&self) -> &[usize] {
        &self.starts
    }

    /// Those of one list after another.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }
}

impl<T: Copy + Default> Lists<T> {
    /// `count` lists of the items that `pairs` gives, each after the number of its list. They keep their order.
    pub fn grouped<I: Iterator<Item = (usize, T)>>(count: usize, pairs: impl Fn() -> I) -> Self {
        let mut starts = vec![0; count + 2];
        pairs().for_each(|(list, _)| starts[list + 2] += 1);
        (0..count).for_each(|list| starts[list + 2] += starts[list + 1]);
        let mut items = vec![T::default(); starts[count + 1]];
        pairs().for_each(|(list, item)| {
            items[starts[list + 1]] = item;
            starts[list + 1] += 1;
        });
        starts.pop();
        Self { starts, items }
    }
}

impl<T: Copy + Default> Lists<(usize, T)> {
    /// The transpose of a square matrix.
    pub fn transposed(&self) -> Self {
        Self::grouped(self.len(), || {
            (0..self.len()).flat_map(|line| self[line].iter().map(move |&(index, value)| (index, (line, value))))
        })
    }

    /// Replaces each index by its entry in `names`.
    pub fn rename(&mut self, names: &[usize]) {
        self.items.iter_mut().for_each(|(index, _)| *index = names[*index]);
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}

impl<T, L: IntoIterator<Item = T>> FromIterator<L> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Self::new();
        lists.into_iter().for_each(|list| all.push(list));
        all
    }
}

/// Where each index stands in the permutation `order`.
pub(crate) fn inverse<I: SpIndex>(order: &[I]) -> Vec<I> {
    let mut places = vec![I::zero(); order.len()];
    order.iter().enumerate().for_each(|(place, index)| places[index.index()] = I::from_usize(place));
    places
}

/// The entries of a subset's `members`.
pub(crate) fn pick<T: Copy>(whole: &[T], members: &[u32]) -> Vec<T> {
    members.iter().map(|&j| whole[j as usize]).collect()
}

/// Undoes [`pick`].
pub(crate) fn put_back<T: Copy>(whole: &mut [T], subset: &[T], members: &[u32]) {
    for (&j, &entry) in members.iter().zip(subset) {
        whole[j as usize] = entry;
    }
}

/// The member that stands for the set of `member`, where each points towards that one. It halves the way there.
#[inline]
pub(crate) fn find_set(sets: &mut [u32], mut member: u32) -> usize {
    while sets[member as usize] != member {
        sets[member as usize] = sets[sets[member as usize] as usize];
        member = sets[member as usize];
    }
    member as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grouping_keeps_the_order_and_the_empty_lists() {
        let lists = Lists::grouped(4, || [(2, 'a'), (0, 'b'), (2, 'c')].into_iter());
        assert_eq!(lists.iter().collect::<Vec<_>>(), [&['b'][..], &[], &['a', 'c'], &[]]);
    }

    #[test]
    fn a_transpose_is_by_rows_and_sorted() {
        let columns: Lists<(usize, i32)> = [vec![(1, 5), (0, 6)], vec![(1, 7)]].into_iter().collect();
        assert_eq!(columns.transposed().iter().collect::<Vec<_>>(), [&[(0, 6)][..], &[(0, 5), (1, 7)]]);
        assert_eq!(inverse(&[2u32, 0, 1]), [1, 2, 0]);
    }
}
