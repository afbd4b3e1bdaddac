//! Parallel passes over a cloud that give the same bits on any number of threads.

use std::ops::Range;

use rayon::prelude::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};

/// Sums are formed within chunks of this many points, and then over the chunks in order.
const CHUNK: usize = 4096;

/// Vector code works on so many points at a time, which stay in the fastest cache.
pub(crate) const BLOCK: usize = 128;

/// What `work` gives for each chunk of the indices below `len`, in order. There is at least one.
pub(crate) fn chunks<T: Send>(len: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    let chunk = |number: usize| work(number * CHUNK..len.min((number + 1) * CHUNK));
    if len <= CHUNK { vec![chunk(0)] } else { side_by_side(len.div_ceil(CHUNK), &chunk) }
}

/// Its `work` is no type of its own, so that the threads' code is compiled only once for each result.
fn side_by_side<T: Send>(count: usize, work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    (0..count).into_par_iter().map(work).collect()
}

/// Adds every index below `len` into an accumulator.
pub(crate) fn fold<A: Send>(
    len: usize,
    empty: impl Fn() -> A + Sync,
    add: impl Fn(&mut A, usize) + Sync,
    merge: impl Fn(&mut A, A),
) -> A {
    let chunk = |range: Range<usize>| {
        let mut sum = empty();
        range.for_each(|index| add(&mut sum, index));
        sum
    };
    if len <= CHUNK {
        return chunk(0..len);
    }
    let mut sums = chunks(len, chunk).into_iter();
    let mut total = sums.next().unwrap_or_else(&empty);
    sums.for_each(|sum| merge(&mut total, sum));
    total
}

/// One value for every index below `len`.
pub(crate) fn map<T: Send>(len: usize, value: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if len <= CHUNK {
        (0..len).map(value).collect()
    } else {
        (0..len).into_par_iter().with_min_len(CHUNK).map(value).collect()
    }
}

/// The values of those indices below `len` that have one, in order.
pub(crate) fn select<T: Send>(len: usize, value: impl Fn(usize) -> Option<T> + Sync) -> Vec<T> {
    joined(chunks(len, |range| range.filter_map(&value).collect()))
}

pub(crate) fn joined<T>(pieces: Vec<Vec<T>>) -> Vec<T> {
    let mut all = Vec::with_capacity(pieces.iter().map(Vec::len).sum());
    pieces.into_iter().for_each(|piece| all.extend(piece));
    all
}

/// Appends the values that `judge` wants, of at most a block of items. It does so with no branch,
/// which the processor would guess wrongly for points in no order.
#[inline(always)]
pub(crate) fn keep<I, T: Copy + Default>(
    kept: &mut Vec<T>,
    items: impl Iterator<Item = I>,
    judge: impl Fn(I) -> (bool, T),
) {
    let (mut block, mut count) = ([T::default(); BLOCK], 0);
    for (is_wanted, value) in items.take(BLOCK).map(judge) {
        block[count % BLOCK] = value;
        count += usize::from(is_wanted);
    }
    kept.extend_from_slice(&block[..count]);
}

/// The least and the greatest of a quantity, and where they occur.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub low: f64,
    pub high: f64,
    pub lowest: usize,
    pub highest: usize,
}

impl Extent {
    pub fn of(len: usize, value: impl Fn(usize) -> f64 + Sync) -> Self {
        let empty = || Self { low: f64::INFINITY, high: f64::NEG_INFINITY, lowest: 0, highest: 0 };
        let add = |extent: &mut Self, index: usize| {
            let value = value(index);
            extent.merge(Self { low: value, high: value, lowest: index, highest: index });
        };
        fold(len, empty, add, Self::merge)
    }

    #[inline]
    fn merge(&mut self, other: Self) {
        if other.low < self.low {
            (self.low, self.lowest) = (other.low, other.lowest);
        }
        if other.high > self.high {
            (self.high, self.highest) = (other.high, other.highest);
        }
    }

    pub fn width(&self) -> f64 {
        self.high - self.low
    }
}

/// At most `most` indices below `len`, one from each of as many equal stretches. The place within
/// a stretch is scrambled, so that the sample cannot fall in step with a scan pattern.
pub(crate) fn sample_indices(len: usize, most: usize) -> impl Iterator<Item = usize> {
    let count = len.min(most) as u64;
    (0..count).map(move |stretch| {
        let (from, to) = (stretch * len as u64 / count, (stretch + 1) * len as u64 / count);
        let mixed = (stretch + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed = (mixed ^ (mixed >> 31)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32;
        (from + mixed % (to - from)) as usize
    })
}

/// The items at [`sample_indices`].
pub(crate) fn sample<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    sample_indices(items.len(), most).map(|index| items[index]).collect()
}
