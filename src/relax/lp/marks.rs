//! A set of pivots that can be walked in order while it grows, at a cost of one word for 64 that are not in it.

#[derive(Clone, Default)]
pub struct Marks {
    words: Vec<u64>,
}

impl Marks {
    /// Makes room for the numbers below `count`.
    pub fn allow(&mut self, count: usize) {
        self.words.resize(self.words.len().max(count / 64 + 1), 0);
    }

    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    #[inline]
    pub fn insert(&mut self, number: u32) {
        self.words[number as usize / 64] |= 1 << (number % 64);
    }

    /// The least member that is at least `from`.
    #[inline]
    pub fn first_from(&self, from: usize) -> Option<usize> {
        let mut place = from / 64;
        let mut word = self.words.get(place)? & (u64::MAX << (from % 64));
        while word == 0 {
            place += 1;
            word = *self.words.get(place)?;
        }
        Some(64 * place + word.trailing_zeros() as usize)
    }

    /// Removes and gives the greatest member, if that is at least `least`. None may be above `most`.
    #[inline]
    pub fn take_last(&mut self, least: usize, most: usize) -> Option<usize> {
        let mut place = most / 64;
        while self.words[place] == 0 {
            place = place.checked_sub(1)?;
        }
        let bit = self.words[place].ilog2();
        (64 * place + bit as usize >= least).then_some(())?;
        self.words[place] ^= 1 << bit;
        Some(64 * place + bit as usize)
    }
}
