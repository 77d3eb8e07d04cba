! A program written against release 0.1.0. It must pass, unchanged, with every later library.
!
! Each procedure, real and complex, is called once by position and once with all its keywords.
!
! The CARE with a = 3, b = 2, q = 4, r = 1, s = 0 and e = 2 has x = 1, k = 4 and the pole -2.5. By those six, the
! derivatives of k are 0.8, -1.2, 0.2, -0.8, -0.6 and 0. The G form with a = 3, g = 2 and q = 8 has x = 4.
module release_support
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use ricsens, only: ricsens_progress
   implicit none (type, external)
   public

   real(dp), parameter :: one(1, 1) = 1, a(1, 1) = 3, b(1, 1) = 2, q(1, 1) = 4, r(1, 1) = 1, s(1, 1) = 0, e(1, 1) = 2
   complex(dp), parameter :: z = 1
   integer :: stat = 0
   character(len=512) :: errmsg = ""

   type, extends(ricsens_progress) :: canceller
      real(dp) :: done = -1
   contains
      procedure :: update
   end type canceller

contains

   subroutine update(self, fraction, cancel)
      class(canceller), intent(inout) :: self
      real(dp), intent(in) :: fraction
      logical, intent(inout) :: cancel

      self%done = fraction
      cancel = .true.
   end subroutine update

   subroutine expect(what, holds)
      character(len=*), intent(in) :: what
      logical, intent(in) :: holds

      if (.not. holds) error stop what//" failed. Last message: "//trim(errmsg)
   end subroutine expect

   !> The last call succeeded, and the values are these.
   subroutine near(what, values, exact)
      character(len=*), intent(in) :: what
      real(dp), intent(in) :: values(:), exact(:)

      call expect(what, stat == 0 .and. size(values) == size(exact))
      call expect(what, all(abs(values - exact) <= 1e-12_dp*max(1.0_dp, abs(exact))))
   end subroutine near
end module release_support

program release
   use, intrinsic :: iso_fortran_env, only: int32, int64
   use release_support
   use ricsens
   implicit none (type, external)

   call constants()
   call real_plant()
   call complex_plant()
   call conditions()
   call reports()
   call g_form()
   call limits_and_seeds()
   call external_routines()
contains

   subroutine constants()
      integer :: i

      call expect("statuses", all([ricsens_warn_inaccurate, ricsens_ok, ricsens_err_argument, ricsens_err_not_finite, &
         ricsens_err_not_hermitian, ricsens_err_not_stabilizable, ricsens_err_boundary, ricsens_err_not_stabilizing, &
         ricsens_err_singular, ricsens_err_not_applicable, ricsens_err_too_large, ricsens_err_memory, &
         ricsens_err_cancelled, ricsens_err_no_convergence, ricsens_err_internal] == [(i, i=1, -13, -1)]))
      call expect("measures", all([ricsens_normwise, ricsens_normwise_bound, ricsens_mixed, ricsens_componentwise, &
         ricsens_mixed_bound, ricsens_componentwise_bound, ricsens_sun, ricsens_unstructured_normwise_bound, &
         ricsens_unstructured_mixed, ricsens_unstructured_componentwise] == [(i, i=1, 10)]))
      call expect("blocks", all([ricsens_block_a, ricsens_block_b, ricsens_block_g, ricsens_block_q, ricsens_block_r, &
         ricsens_block_s, ricsens_block_e] == [(i, i=1, 7)]))
      call expect("choices", all([ricsens_care, ricsens_dare, ricsens_of_solution, ricsens_of_gain] == [1, 2, 1, 2]))
      call expect("methods", all([ricsens_auto, ricsens_exact, ricsens_estimate] == [0, 1, 2]))
      call expect("triangles", all([ricsens_both, ricsens_upper, ricsens_lower] == [0, 1, 2]))
      call expect("kinds", &
                  all([ricsens_entry_normwise, ricsens_entry_componentwise, ricsens_entry_worst_case] == [1, 2, 3]))
      call expect("limit and version", ricsens_max_order == 10000 .and. len(ricsens_version()) >= 5)
   end subroutine constants

   subroutine real_plant()
      type(ricsens_analysis) :: p, w
      type(ricsens_options) :: o
      type(ricsens_blocks) :: c, d
      real(dp) :: u(1, 1), v(1, 1), f, h

      c = ricsens_blocks(one, 2*one, 3*one, 4*one, 5*one, 6*one, 7*one)
      d = ricsens_blocks(a=c%a, b=c%b, g=c%g, q=c%q, r=c%r, s=c%s, e=c%e)
      call near("blocks", [d%a, d%b, d%g, d%q, d%r, d%s, d%e], real([1, 2, 3, 4, 5, 6, 7], dp))
      o%refine = .true.
      call ricsens_analyze_plant(p, ricsens_care, a, b, q, r, s, e, 1.1_dp*one, o, stat, errmsg)
      call ricsens_analyze_plant(analysis=w, equation=ricsens_care, a=a, b=b, q=q, r=r, s=s, e=e, x=1.1_dp*one, &
                                 options=o, stat=stat, errmsg=errmsg)
      call ricsens_solution(p, u, stat, errmsg)
      call ricsens_solution(analysis=w, x=v, stat=stat, errmsg=errmsg)
      call near("solution", [u, v], [1.0_dp, 1.0_dp])
      call ricsens_gain(p, u, stat, errmsg)
      call ricsens_gain(analysis=w, k=v, stat=stat, errmsg=errmsg)
      call near("gain", [u, v], [4.0_dp, 4.0_dp])
      call ricsens_derivative(p, ricsens_blocks(s=one), u, ricsens_of_gain, o, stat, errmsg)
      call ricsens_derivative(analysis=w, direction=ricsens_blocks(q=one), change=v, of=ricsens_of_gain, options=o, &
                              stat=stat, errmsg=errmsg)
      call near("derivative", [u, v], [-0.6_dp, 0.2_dp])
      call ricsens_gradient(p, one, c, ricsens_of_gain, stat, errmsg)
      call ricsens_gradient(analysis=w, w=one, gradients=d, of=ricsens_of_gain, stat=stat, errmsg=errmsg)
      call near("gradient", [c%a, d%b], [0.8_dp, -1.2_dp])
      call ricsens_normwise_perturbation(p, c, f, ricsens_of_gain, o, stat, errmsg)
      call ricsens_normwise_perturbation(analysis=w, changes=d, attained=h, of=ricsens_of_gain, options=o, stat=stat, &
                                         errmsg=errmsg)
      call near("normwise_perturbation", [f, h, c%a, d%a]**2, [0.8_dp, 0.8_dp, 4.05_dp, 4.05_dp])
      call ricsens_entry_perturbation(p, [1, 1], c, f, ricsens_of_gain, o, stat, errmsg)
      call ricsens_entry_perturbation(analysis=w, entry=[1, 1], changes=d, attained=h, of=ricsens_of_gain, options=o, &
                                      stat=stat, errmsg=errmsg)
      call near("entry_perturbation", [f, h, abs(c%a), abs(d%b)], [6.4_dp, 6.4_dp, 3.0_dp, 2.0_dp])
   end subroutine real_plant

   subroutine complex_plant()
      type(ricsens_analysis) :: p, w
      type(ricsens_options) :: o
      type(ricsens_complex_blocks) :: c, d
      complex(dp) :: u(1, 1), v(1, 1), poles(2)
      real(dp) :: f, h

      c = ricsens_complex_blocks(z*one, 2*z*one, 3*z*one, 4*z*one, 5*z*one, 6*z*one, 7*z*one)
      d = ricsens_complex_blocks(a=c%a, b=c%b, g=c%g, q=c%q, r=c%r, s=c%s, e=c%e)
      call near("complex blocks", real([d%a, d%b, d%g, d%q, d%r, d%s, d%e]), real([1, 2, 3, 4, 5, 6, 7], dp))
      ! An imaginary part of a moves only the pole.
      u = cmplx(a, 1, dp)
      o%refine = .true.
      call ricsens_analyze_plant(p, ricsens_care, u, z*b, z*q, z*r, z*s, z*e, z*e, o, stat, errmsg)
      call ricsens_analyze_plant(analysis=w, equation=ricsens_care, a=u, b=z*b, q=z*q, r=z*r, s=z*s, e=z*e, x=z*e, &
                                 options=o, stat=stat, errmsg=errmsg)
      call ricsens_poles(p, poles(1:1), stat, errmsg)
      call ricsens_poles(analysis=w, poles=poles(2:2), stat=stat, errmsg=errmsg)
      call near("poles", [real(poles), aimag(poles)], [-2.5_dp, -2.5_dp, 0.5_dp, 0.5_dp])
      call ricsens_solution(p, u, stat, errmsg)
      call ricsens_solution(analysis=w, x=v, stat=stat, errmsg=errmsg)
      call near("complex solution", real([u, v]), [1.0_dp, 1.0_dp])
      call ricsens_gain(p, u, stat, errmsg)
      call ricsens_gain(analysis=w, k=v, stat=stat, errmsg=errmsg)
      call near("complex gain", real([u, v]), [4.0_dp, 4.0_dp])
      c = ricsens_complex_blocks(s=z*one)
      call ricsens_derivative(p, c, u, ricsens_of_gain, o, stat, errmsg)
      call ricsens_derivative(analysis=w, direction=c, change=v, of=ricsens_of_gain, options=o, stat=stat, &
                              errmsg=errmsg)
      call near("complex derivative", real([u, v]), [-0.6_dp, -0.6_dp])
      call ricsens_gradient(p, z*one, c, ricsens_of_gain, stat, errmsg)
      call ricsens_gradient(analysis=w, w=z*one, gradients=d, of=ricsens_of_gain, stat=stat, errmsg=errmsg)
      call near("complex gradient", real([c%a, d%b]), [0.8_dp, -1.2_dp])
      call ricsens_normwise_perturbation(p, c, f, ricsens_of_gain, o, stat, errmsg)
      call ricsens_normwise_perturbation(analysis=w, changes=d, attained=h, of=ricsens_of_gain, options=o, stat=stat, &
                                         errmsg=errmsg)
      call near("complex normwise_perturbation", [f, h, abs(c%a), abs(d%a)]**2, [0.8_dp, 0.8_dp, 4.05_dp, 4.05_dp])
      o%complex_tolerances%a = z*one
      call ricsens_entry_perturbation(p, [1, 1], c, f, ricsens_of_gain, o, stat, errmsg)
      call ricsens_entry_perturbation(analysis=w, entry=[1, 1], changes=d, attained=h, of=ricsens_of_gain, options=o, &
                                      stat=stat, errmsg=errmsg)
      call near("complex entry_perturbation", [f, h, abs(c%a), abs(d%a)], [0.8_dp, 0.8_dp, 1.0_dp, 1.0_dp])
   end subroutine complex_plant

   subroutine conditions()
      type(ricsens_analysis) :: p
      type(ricsens_options) :: o
      type(ricsens_blocks) :: c, d
      real(dp) :: u(1, 2), v(1, 2), totals(7, 2), f, h
      integer :: blamed(2, 2)

      call ricsens_analyze_plant(p, ricsens_care, a, b, q, r, s, e)
      call ricsens_condition(p, ricsens_mixed, f, ricsens_of_gain, ricsens_exact, o, stat, errmsg)
      call ricsens_condition(analysis=p, measure=ricsens_mixed, value=h, of=ricsens_of_solution, method=ricsens_auto, &
                             options=o, stat=stat, errmsg=errmsg)
      call near("condition", [f, h], [1.6_dp, 4.2_dp])
      call ricsens_condition_matrix(p, ricsens_entry_worst_case, u(:, :1), u(:, 2:), ricsens_of_gain, o, stat, errmsg)
      call ricsens_condition_matrix(analysis=p, kind=ricsens_entry_worst_case, absolute=v(:, :1), relative=v(:, 2:), &
                                    of=ricsens_of_gain, options=o, stat=stat, errmsg=errmsg)
      call near("condition_matrix", [u, v], [6.4_dp, 1.6_dp, 6.4_dp, 1.6_dp])
      call ricsens_blame(p, c, totals(:, 1), f, blamed(:, 1), [1, 1], ricsens_of_gain, ricsens_exact, o, stat, errmsg)
      call ricsens_blame(analysis=p, shares=d, totals=totals(:, 2), worst_case=h, blamed=blamed(:, 2), entry=[1, 1], &
                         of=ricsens_of_gain, method=ricsens_exact, options=o, stat=stat, errmsg=errmsg)
      call near("blame", [c%a, d%b, totals(ricsens_block_q, :), f, h], [[3, 3, 1, 1]/8.0_dp, 6.4_dp, 6.4_dp])
      call expect("blamed", all(blamed == 1))
      ! With a sample for each of the six coordinates, the estimate is exact.
      call ricsens_sce(p, ricsens_entry_componentwise, 6, 1_int32, u(:, :1), u(:, 2:), ricsens_of_gain, o, stat, errmsg)
      call ricsens_sce(analysis=p, kind=ricsens_entry_componentwise, samples=6, seed=1_int32, absolute=v(:, :1), &
                       relative=v(:, 2:), of=ricsens_of_gain, options=o, stat=stat, errmsg=errmsg)
      call near("sce", [u, v]**2, [12.8_dp, 0.8_dp, 12.8_dp, 0.8_dp])
      call ricsens_sce(p, ricsens_entry_componentwise, 6, 1_int64, v(:, :1), v(:, 2:), ricsens_of_gain, o, stat, errmsg)
      call ricsens_sce(analysis=p, kind=ricsens_entry_componentwise, samples=6, seed=1_int64, absolute=u(:, :1), &
                       relative=u(:, 2:), of=ricsens_of_gain, options=o, stat=stat, errmsg=errmsg)
      call near("sce with a long seed", [u, v]**2, [12.8_dp, 0.8_dp, 12.8_dp, 0.8_dp])
   end subroutine conditions

   subroutine reports()
      type(ricsens_analysis) :: p
      type(ricsens_options) :: o
      type(ricsens_report) :: c, d
      character(len=:), allocatable :: text, same

      call ricsens_analyze_plant(p, ricsens_care, a, b, q, r, s, e)
      call ricsens_make_report(p, c, ricsens_exact, o, stat, errmsg)
      call expect("report's form", c%equation == ricsens_care .and. c%n == 1 .and. c%m == 1 .and. c%has_gain)
      call expect("report's flags", c%is_exact .and. .not. (c%is_complex .or. c%has_tolerances .or. c%is_inaccurate))
      call near("report's errors", [c%residual, c%forward_error, c%gain_forward_error], [0.0_dp, 0.0_dp, 0.0_dp])
      call near("report on x", [c%stability_margin, c%normwise**2, c%mixed, c%componentwise], &
                [2.5_dp, 4.6_dp, 4.2_dp, 4.2_dp])
      call near("report on k", [c%gain_normwise**2, c%gain_mixed, c%gain_componentwise], [0.8_dp, 1.6_dp, 1.6_dp])
      o%weights = [0, 1, 0, 0, 0, 0]
      o%tolerances%a = one
      call ricsens_make_report(analysis=p, report=d, method=ricsens_exact, options=o, stat=stat, errmsg=errmsg)
      call near("weights and tolerances", [d%gain_normwise, d%gain_mixed], [0.3_dp, 0.2_dp])
      call ricsens_format_report(d, text, stat, errmsg)
      call ricsens_format_report(report=d, text=same, stat=stat, errmsg=errmsg)
      call expect("format_report", stat == ricsens_ok .and. len(text) > 0 .and. text == same)
   end subroutine reports

   subroutine g_form()
      type(ricsens_analysis) :: p(4)
      type(ricsens_options) :: o
      real(dp) :: u(1, 1), v(1, 1), f(4)
      integer :: i, n(2), m(2)

      ! Each audits x = 4.001. Its residual is 0.010002, against 8 + 2*5.002*4.001.
      v = 4.001_dp
      call ricsens_analyze(p(1), ricsens_care, a, 2*one, 8*one, v, o, stat, errmsg)
      call ricsens_analyze(p(2), ricsens_care, z*a, 2*z*one, 8*z*one, z*v, o, stat, errmsg)
      call ricsens_analyze(analysis=p(3), equation=ricsens_care, a=a, g=2*one, q=8*one, x=v, options=o, stat=stat, &
                           errmsg=errmsg)
      call ricsens_analyze(analysis=p(4), equation=ricsens_care, a=z*a, g=2*z*one, q=8*z*one, x=z*v, options=o, &
                           stat=stat, errmsg=errmsg)
      do i = 1, 4
         call ricsens_residual(p(i), f(1), stat, errmsg)
         call ricsens_residual(analysis=p(i), residual=f(2), stat=stat, errmsg=errmsg)
         call near("residual", f(:2), [1, 1]*0.010002_dp/48.026004_dp)
      end do
      call ricsens_forward_error(p(1), f(1), stat, errmsg)
      call ricsens_forward_error(analysis=p(2), bound=f(2), stat=stat, errmsg=errmsg)
      call ricsens_entry_errors(p(1), u, ricsens_of_solution, stat, errmsg)
      call ricsens_entry_errors(analysis=p(2), errors=v, of=ricsens_of_solution, stat=stat, errmsg=errmsg)
      f = [4.001_dp*f(:2), u, v]
      call expect("errors", all(f > 0.000999_dp .and. f < 0.01_dp))
      call ricsens_dimensions(p(1), n(1), m(1))
      call ricsens_dimensions(analysis=p(2), n=n(2), m=m(2))
      call expect("dimensions", all(n == 1 .and. m == 0))
      call expect("success", all(ricsens_status(p) == ricsens_ok) .and. ricsens_message(p(1)) == "")
      call ricsens_free(analysis=p)
      call expect("free", ricsens_status(analysis=p(1)) == ricsens_err_argument)
      call expect("message", ricsens_message(analysis=p(1)) /= "")
   end subroutine g_form

   subroutine limits_and_seeds()
      real(dp), parameter :: a2(2, 2) = reshape([0, 0, 1, 0], [2, 2]), g2(2, 2) = reshape([0, 7, 0, 1], [2, 2])
      real(dp), parameter :: q2(2, 2) = reshape([1, 7, 0, 2], [2, 2])
      type(ricsens_analysis) :: p
      type(ricsens_options) :: o
      type(canceller), target :: watcher
      real(dp) :: u(2, 2)

      call ricsens_analyze(p, ricsens_care, a2, g2, q2, stat=stat, errmsg=errmsg)
      call expect("refusal", stat == ricsens_err_not_hermitian .and. errmsg == ricsens_message(p))
      o%triangle = ricsens_upper
      call ricsens_analyze(p, ricsens_care, a2, g2, q2, options=o)
      call ricsens_sce(p, ricsens_entry_normwise, 2, 2024, u, stat=stat)
      ! What release 0.1.0 gave. Another direction would change the first digit.
      call near("seed", u(:, 1), [23.14361452138692_dp, 17.67065316592169_dp])

      o = ricsens_options(ricsens_upper, .false., 1, [1.0_dp, 1.0_dp, 1.0_dp], ricsens_blocks(a=a2), &
                          ricsens_complex_blocks(), watcher)
      call ricsens_condition_matrix(p, ricsens_entry_worst_case, u, options=o, stat=stat)
      call expect("order_limit", stat == ricsens_err_too_large .and. o%order_limit == 1)
      o = ricsens_options(triangle=ricsens_upper, refine=.false., order_limit=2, weights=[1.0_dp, 1.0_dp, 1.0_dp], &
                          tolerances=ricsens_blocks(a=a2), complex_tolerances=ricsens_complex_blocks(), &
                          progress=watcher)
      call ricsens_condition_matrix(p, ricsens_entry_worst_case, u, options=o, stat=stat)
      call expect("progress", stat == ricsens_err_cancelled .and. associated(o%progress) .and. watcher%done >= 0)
   end subroutine limits_and_seeds

   subroutine external_routines()
      external :: drsgsv, zrsgsv, drspsv, zrspsv, drsgce, zrsgce, drspce, zrspce
      real(dp) :: x(1), k(1), wr(1), wi(1), report(10), absc(1), relc(1)
      complex(dp) :: zx(1), zk(1)

      call drsgsv("C", "S", "B", 1, a, 1, 2*one, 1, 8*one, 1, x, 1, wr, wi, report, errmsg, stat)
      call near("drsgsv", [x, wr, wi, report(3), report(6)], [4.0_dp, -5.0_dp, 0.0_dp, 1.6_dp, 5.0_dp])
      ! The DARE with a = 2i, g = 1 and q = 0.
      call zrsgsv("D", "S", "U", 1, cmplx(0, 2*one, dp), 1, z*one, 1, z*s, 1, zx, 1, wr, wi, report, errmsg, stat)
      call near("zrsgsv", [real(zx), wr, wi, report(6)], [3.0_dp, 0.0_dp, 0.5_dp, 0.5_dp])
      call drsgce("C", "A", "L", 1, a, 1, 2*one, 1, 8*one, 1, x, 1, "C", 3, 1, absc, 1, relc, 1, errmsg, stat)
      call near("drsgce", [absc, relc]**2, [16.64_dp, 1.04_dp])
      call zrsgce("C", "R", "B", 1, z*a, 1, 2*z*one, 1, 8*z*one, 1, zx, 1, "C", 4, 1, absc, 1, relc, 1, errmsg, stat)
      call near("zrsgce", [real(zx), absc, relc]**2, [16.0_dp, 16.64_dp, 1.04_dp])

      call drspsv("C", "S", "B", "RSE", 1, 1, a, 1, b, 1, q, 1, r, 1, s, 1, e, 1, x, 1, k, 1, wr, wi, report, errmsg, &
                  stat)
      call near("drspsv", [x, k, wr, report(3), report(9)], [1.0_dp, 4.0_dp, -2.5_dp, 4.2_dp, 1.6_dp])
      call zrspsv("C", "S", "B", "N", 1, 1, z*a, 1, z*b, 1, z*q, 1, z*r, 1, z*s, 1, z*e, 1, zx, 1, zk, 1, wr, wi, &
                  report, errmsg, stat)
      call near("zrspsv", [real(zx), real(zk), wr], [2.0_dp, 4.0_dp, -5.0_dp])
      call drspce("C", "S", "B", "RSE", 1, 1, a, 1, b, 1, q, 1, r, 1, s, 1, e, 1, x, 1, "K", "C", 6, 1, absc, 1, &
                  relc, 1, errmsg, stat)
      call near("drspce", [x, absc, relc]**2, [1.0_dp, 12.8_dp, 0.8_dp])
      ! The data's squares sum to 34, and those of the derivatives of x to 1.7325.
      call zrspce("C", "S", "B", "RSE", 1, 1, z*a, 1, z*b, 1, z*q, 1, z*r, 1, z*s, 1, z*e, 1, zx, 1, "X", "N", 10, 1, &
                  absc, 1, relc, 1, errmsg, stat)
      call near("zrspce", [real(zx), absc]**2, [1.0_dp, 34*1.7325_dp])
   end subroutine external_routines
end program release
