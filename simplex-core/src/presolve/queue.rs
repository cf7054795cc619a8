//! Rows or columns that wait to be looked at.

use std::collections::VecDeque;

/// First in, first out, and each index at most once.
pub struct Queue {
    waiting: VecDeque<u32>,
    is_waiting: Vec<bool>,
}

impl Queue {
    /// Holds `0..count`.
    pub fn full(count: usize) -> Self {
        Self { waiting: (0..count as u32).collect(), is_waiting: vec![true; count] }
    }

    pub fn empty(count: usize) -> Self {
        Self { waiting: VecDeque::with_capacity(count), is_waiting: vec![false; count] }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn contains(&self, index: usize) -> bool {
        self.is_waiting[index]
    }

    #[inline]
    pub fn push(&mut self, index: usize) {
        if !std::mem::replace(&mut self.is_waiting[index], true) {
            self.waiting.push_back(index as u32);
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let index = self.waiting.pop_front()? as usize;
        self.is_waiting[index] = false;
        Some(index)
    }
}
