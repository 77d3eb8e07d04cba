//! Allocation that reports failure, where the standard containers would abort the process.

use std::alloc::Layout;
use std::sync::atomic::{AtomicBool, Ordering};

use num_complex::Complex64;

use super::{Matrix, product, small};
use crate::error::out_of_memory;

/// An empty vector with room for `capacity` items.
#[inline]
pub fn reserved<T>(capacity: usize) -> Vec<T> {
    let Ok(layout) = Layout::array::<T>(capacity) else { out_of_memory() };
    if layout.size() == 0 {
        return Vec::new();
    }
    // SAFETY: the size is not zero, and a block that is not null has the layout of that capacity. This is
    // `try_reserve_exact` without the code for growing, which shows at small orders.
    unsafe {
        let first = std::alloc::alloc(layout);
        if first.is_null() { out_of_memory() } else { Vec::from_raw_parts(first.cast(), 0, capacity) }
    }
}

/// The same for items that are all about to be written. Linux maps many pages at once in half the time that their
/// faults would take.
#[inline]
pub fn ready<T>(capacity: usize) -> Vec<T> {
    let items = reserved::<T>(capacity);
    #[cfg(target_os = "linux")]
    if capacity * size_of::<T>() >= 1 << 20 {
        const MADV_POPULATE_WRITE: libc::c_int = 23;
        /// A multiple of the usual sizes of a page.
        const PAGE: usize = 1 << 16;
        let (first, bytes) = (items.as_ptr().cast::<u8>(), capacity * size_of::<T>());
        let skipped = first.addr().wrapping_neg() % PAGE;
        // SAFETY: the pages lie inside the allocation, and keep their contents. A kernel that refuses does nothing.
        unsafe {
            libc::madvise(first.add(skipped).cast_mut().cast(), (bytes - skipped) / PAGE * PAGE, MADV_POPULATE_WRITE)
        };
    }
    items
}

/// `vec![value; len]`.
pub fn filled<T: Clone>(len: usize, value: T) -> Vec<T> {
    let mut items = ready(len);
    items.resize(len, value);
    items
}

/// `len` zeros that start a cache line, in this `storage`.
pub fn aligned(storage: &mut Vec<f64>, len: usize) -> &mut [f64] {
    *storage = filled(len + 8, 0.0);
    let skipped = storage.as_ptr().align_offset(64) % 8;
    &mut storage[skipped..][..len]
}

/// `collect` for iterators with a known upper bound on their length.
pub trait Gather: Iterator + Sized {
    /// Collects into a vector.
    fn gather(self) -> Vec<Self::Item> {
        let (least, most) = self.size_hint();
        let mut items = if most == Some(least) { ready(least) } else { reserved(most.unwrap_or(least)) };
        items.extend(self);
        items
    }
}

impl<I: Iterator> Gather for I {}

/// Fails now if `bytes` of address space are not to be had. No page is touched.
///
/// The BLAS allocates too, and hangs or ends the process when it cannot. Asking up front for a job's
/// peak keeps it from being the one that meets the limit.
pub fn require_memory(bytes: usize) {
    const WORTH_ASKING: usize = 1 << 20;
    /// OpenBLAS maps 128 MiB in its first blocked routine, or 32 MiB on ARM, and keeps it.
    const BLAS_BUFFER: usize =
        if cfg!(any(target_arch = "aarch64", target_arch = "arm")) { 40 << 20 } else { 136 << 20 };
    static BLAS_HAS_BUFFER: AtomicBool = AtomicBool::new(false);
    if !BLAS_HAS_BUFFER.load(Ordering::Relaxed) {
        probe(BLAS_BUFFER);
        // Small real products have kernels that go without it, and our own take short sums.
        let matrix = Matrix::<Complex64>::zeros(small::MOST_TERMS + 1, 2);
        std::hint::black_box(product(matrix.h(), &matrix));
        BLAS_HAS_BUFFER.store(true, Ordering::Relaxed);
    }
    if bytes >= WORTH_ASKING {
        probe(bytes);
    }
}

fn probe(bytes: usize) {
    // SAFETY: the block is only compared with null and freed.
    unsafe {
        let block = std::hint::black_box(libc::malloc(bytes));
        if block.is_null() {
            out_of_memory();
        }
        libc::free(block);
    }
}
