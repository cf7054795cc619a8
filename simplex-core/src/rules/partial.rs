//! Partial pricing: Dantzig's rule within one section of the variables, taking the sections in turn.

use super::{PrimalRule, PrimalView};

const SECTIONS: usize = 10;

#[derive(Default)]
pub(super) struct Partial {
    next_section: usize,
}

impl PrimalRule for Partial {
    fn choose(&mut self, view: &mut PrimalView) -> Option<usize> {
        let length = view.variables().div_ceil(SECTIONS);
        (0..SECTIONS).find_map(|_| {
            let start = self.next_section * length;
            self.next_section = (self.next_section + 1) % SECTIONS;
            view.engine.work += 2 * length;
            let better =
                |best: (Option<usize>, f64), j| if view.gain(j) > best.1 { (Some(j), view.gain(j)) } else { best };
            (start..start + length).fold((None, 0.0), better).0
        })
    }
}
