//! Storage that is used again and again, so that a small solve allocates little and a time loop nothing.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use super::memory::reserved;

thread_local! {
    /// The pool that this thread's work draws from, if any. It has no destructor, which would outlive an unloaded library.
    static IN_USE: Cell<*mut Pool> = const { Cell::new(std::ptr::null_mut()) };
}

/// Spare blocks of two sizes: for vectors and for matrices.
pub struct Pool {
    classes: [(usize, Vec<Vec<u64>>); 2],
}

impl Pool {
    /// Room for `count` blocks of each size, given in doubles. It gets those that its work allocates.
    pub fn empty(sizes: [usize; 2], count: usize) -> Self {
        Self { classes: sizes.map(|size| (size.max(1).next_multiple_of(2), reserved(count))) }
    }

    /// The same with all its blocks. Their pages are not touched until they are used.
    pub fn full(sizes: [usize; 2], count: usize) -> Self {
        let mut pool = Self::empty(sizes, count);
        pool.classes.iter_mut().for_each(|(size, blocks)| blocks.extend((0..count).map(|_| reserved(*size))));
        pool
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
        let class = pool.and_then(|(pool, words)| pool.classes.iter_mut().find(|(size, _)| capacity <= size / words));
        let block = class.map(|(size, blocks)| blocks.pop().unwrap_or_else(|| reserved(*size)));
        Self(block.map_or_else(
            || reserved(capacity),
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
        let has_room = |(size, blocks): &&mut (usize, Vec<_>)| {
            *size == self.0.capacity() * words && blocks.len() < blocks.capacity()
        };
        if let Some((size, blocks)) = pool.classes.iter_mut().find(has_room) {
            let mut items = ManuallyDrop::new(std::mem::take(&mut self.0));
            // SAFETY: the alignment and the size in bytes are the same.
            blocks.push(unsafe { Vec::from_raw_parts(items.as_mut_ptr().cast(), 0, *size) });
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
