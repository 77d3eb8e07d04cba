//! Storage that is used again and again, so that a solve allocates little and a time loop nothing.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut, RangeInclusive};

use super::memory::{ready, reserved};

thread_local! {
    /// The pool that this thread's work draws from, if any. It has no destructor, which would outlive an unloaded library.
    static IN_USE: Cell<*mut Pool> = const { Cell::new(std::ptr::null_mut()) };
}

/// Spare blocks of one size, given in doubles.
struct Class {
    /// The lengths that it serves. The last is that of its blocks.
    lengths: RangeInclusive<usize>,
    blocks: Vec<Vec<u64>>,
}

impl Class {
    fn new(least: usize, most: usize, count: usize) -> Self {
        Self { lengths: least..=most.max(1).next_multiple_of(2), blocks: reserved(count) }
    }

    #[inline(always)]
    fn size(&self) -> usize {
        *self.lengths.end()
    }
}

/// Spare blocks for vectors and for matrices.
pub struct Pool {
    classes: [Class; 2],
}

impl Pool {
    /// `count` blocks of each size, given in doubles. Their pages are not touched until they are used.
    pub fn full(sizes: [usize; 2], count: usize) -> Self {
        let mut classes = sizes.map(|size| Class::new(1, size, count));
        for class in &mut classes {
            let size = class.size();
            class.blocks.extend((0..count).map(|_| reserved(size)));
        }
        Self { classes }
    }

    /// Runs `work` on matrices of `T` of this `order`, and keeps what it frees for its own use. At a small order that
    /// saves the allocator's time. At a large one, freed memory would go back to the system, to be cleared anew.
    pub fn recycling<T, R>(order: usize, work: impl FnOnce() -> R) -> R {
        let [vector, matrix] = [order.max(8), order.max(8).pow(2)].map(|len| len * size_of::<T>() / 8);
        let classes = match order {
            // The smallest real matrices are not on the heap.
            ..=4 if size_of::<T>() == 8 => return work(),
            ..=16 => [Class::new(1, vector, 64), Class::new(1, matrix, 64)],
            100.. => [Class::new(usize::MAX, 0, 0), Class::new(matrix, matrix, 32)],
            _ => return work(),
        };
        Self { classes }.lend(work)
    }

    /// Runs `work` with this pool as the source of every [`Buffer`] that fits.
    pub fn lend<R>(&mut self, work: impl FnOnce() -> R) -> R {
        struct Restore(*mut Pool);
        impl Drop for Restore {
            fn drop(&mut self) {
                IN_USE.set(self.0);
            }
        }
        let _restore = Restore(IN_USE.replace(self));
        work()
    }
}

/// A vector whose storage comes from the pool in use and returns there. Each block is an allocation of its own,
/// so a buffer may outlive its pool, or be dropped on another thread.
#[derive(PartialEq)]
pub struct Buffer<T>(Vec<T>);

impl<T: std::fmt::Debug> std::fmt::Debug for Buffer<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

/// The number of doubles in a `T`, if blocks of doubles can hold it.
const fn words<T>() -> Option<usize> {
    let fits = align_of::<T>() == align_of::<u64>() && matches!(size_of::<T>(), 8 | 16) && !std::mem::needs_drop::<T>();
    if fits { Some(size_of::<T>() / 8) } else { None }
}

impl<T> Buffer<T> {
    /// An empty buffer with room for `capacity` items.
    #[inline]
    pub fn new(capacity: usize) -> Self {
        // SAFETY: a pool that is in use is borrowed by `lend` on this thread, which does not touch it.
        let pool = unsafe { IN_USE.get().as_mut() }.filter(|_| capacity > 0).zip(words::<T>());
        let serves = |class: &&mut Class, words: usize| class.lengths.contains(&capacity.saturating_mul(words));
        let class = pool.and_then(|(pool, words)| pool.classes.iter_mut().find(|class| serves(class, words)));
        let block = class.map(|class| class.blocks.pop().unwrap_or_else(|| ready(class.size())));
        Self(block.map_or_else(
            || ready(capacity),
            |block| {
                let mut block = ManuallyDrop::new(block);
                // SAFETY: the alignment is the same, and so is the size in bytes, since a block's length is even.
                unsafe { Vec::from_raw_parts(block.as_mut_ptr().cast(), 0, block.capacity() * 8 / size_of::<T>()) }
            },
        ))
    }

    /// The items of an iterator.
    #[inline(always)]
    pub fn of(items: impl ExactSizeIterator<Item = T>) -> Self {
        let mut buffer = Self::new(items.len());
        let count = buffer.spare_capacity_mut().iter_mut().zip(items).map(|(place, item)| place.write(item)).count();
        // SAFETY: that many items were just written.
        unsafe { buffer.set_len(count) };
        buffer
    }
}

impl<T> Drop for Buffer<T> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: as in `new`.
        let Some((pool, words)) = unsafe { IN_USE.get().as_mut() }.zip(words::<T>()) else { return };
        let size = self.0.capacity() * words;
        let has_room = |class: &&mut Class| class.size() == size && class.blocks.len() < class.blocks.capacity();
        if let Some(Class { blocks, .. }) = pool.classes.iter_mut().find(has_room) {
            let mut items = ManuallyDrop::new(std::mem::take(&mut self.0));
            // SAFETY: the alignment and the size in bytes are the same.
            blocks.push(unsafe { Vec::from_raw_parts(items.as_mut_ptr().cast(), 0, size) });
        }
    }
}

impl<T> Deref for Buffer<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}
