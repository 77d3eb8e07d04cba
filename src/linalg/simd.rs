//! Run-time choice of the instruction set for hand-written loops.

/// Whether a fused multiply-add inside [`vectorized`] is one instruction.
#[inline(always)]
pub fn has_fused_multiply_add() -> bool {
    #[cfg(target_arch = "x86_64")]
    {
        static IS_USABLE: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
            is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") && !is_under_valgrind()
        });
        *IS_USABLE
    }
    #[cfg(not(target_arch = "x86_64"))]
    cfg!(any(target_arch = "aarch64", target_arch = "powerpc64", target_arch = "s390x"))
}

/// Valgrind 3.19 offers AVX2, but dies on a form of `vmovq` that the compiler may choose in any kernel.
#[cfg(target_arch = "x86_64")]
fn is_under_valgrind() -> bool {
    const RUNNING_ON_VALGRIND: [u64; 6] = [0x1001, 0, 0, 0, 0, 0];
    let mut answer = 0_u64;
    // SAFETY: on a processor these instructions change only the flags. Valgrind takes them for a client request,
    // which it reads at rax and answers in rdx.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3; rol rdi, 13; rol rdi, 61; rol rdi, 51; xchg rbx, rbx",
            in("rax") RUNNING_ON_VALGRIND.as_ptr(),
            inout("rdx") answer,
            options(nostack),
        );
    }
    answer != 0
}

/// Runs `kernel` compiled for AVX2 and FMA where the processor has them.
///
/// The closure, and all that it calls, must be `#[inline(always)]` to be compiled that way. Rust
/// never fuses or reorders arithmetic, so the result is the same on either path.
#[inline(always)]
pub fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if has_fused_multiply_add() {
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: both features were detected.
        return unsafe { with_avx2(kernel) };
    }
    /// Apart, so that the caller does not pay for this copy's stack frame.
    #[cfg_attr(target_arch = "x86_64", cold, inline(never))]
    fn plain<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }
    plain(kernel)
}

/// Asks for the cache line at an address, which need not be valid.
#[inline(always)]
pub fn prefetch(address: *const f64) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the instruction never faults, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Four doubles that stay in one register, for a loop that the compiler would leave scalar.
#[derive(Clone, Copy)]
pub struct Quad(
    #[cfg(target_arch = "x86_64")] std::arch::x86_64::__m256d,
    #[cfg(not(target_arch = "x86_64"))] [f64; 4],
);

#[allow(clippy::missing_transmute_annotations, clippy::useless_transmute, reason = "the type depends on the platform")]
impl Quad {
    /// From its lanes.
    #[inline(always)]
    pub fn new(lanes: [f64; 4]) -> Self {
        // SAFETY: both types are four doubles.
        Self(unsafe { std::mem::transmute(lanes) })
    }

    /// Its lanes.
    #[inline(always)]
    pub fn lanes(self) -> [f64; 4] {
        // SAFETY: both types are four doubles.
        unsafe { std::mem::transmute(self.0) }
    }

    /// This plus `factor`·`other`, rounded once.
    ///
    /// # Safety
    /// [`has_fused_multiply_add`] must hold.
    #[inline(always)]
    pub unsafe fn plus(self, factor: f64, other: Self) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            #[cfg(target_arch = "x86_64")]
            let factors = Self(std::arch::x86_64::_mm256_set1_pd(factor));
            #[cfg(not(target_arch = "x86_64"))]
            let factors = Self([factor; 4]);
            self.plus_each(factors, other)
        }
    }

    /// The same with a factor for each lane.
    ///
    /// # Safety
    /// As for [`Self::plus`].
    #[inline(always)]
    pub unsafe fn plus_each(self, factors: Self, other: Self) -> Self {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the caller's promise.
        unsafe {
            Self(std::arch::x86_64::_mm256_fmadd_pd(factors.0, other.0, self.0))
        }
        #[cfg(not(target_arch = "x86_64"))]
        Self(std::array::from_fn(|lane| factors.0[lane].mul_add(other.0[lane], self.0[lane])))
    }
}
