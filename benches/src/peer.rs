//! SLICOT's solvers, called as their manual says, with generous workspace.

use ricsens::{Equation, Matrix};

use crate::Result;

pub type Letter = *const u8;
pub type Int = *const i32;
pub type In = *const f64;
pub type Out = *mut f64;

#[rustfmt::skip]
#[link(name = "slicot")]
unsafe extern "C" {
    fn sb02rd_(
        job: Letter, dico: Letter, hinv: Letter, trana: Letter, uplo: Letter, scal: Letter, sort: Letter, fact: Letter,
        lyapun: Letter, n: Int, a: In, lda: Int, t: Out, ldt: Int, v: Out, ldv: Int, g: Out, ldg: Int, q: Out, ldq: Int,
        x: Out, ldx: Int, sep: Out, rcond: Out, ferr: Out, wr: Out, wi: Out, s: Out, lds: Int, iwork: *mut i32,
        dwork: Out, ldwork: Int, bwork: *mut i32, info: *mut i32,
        _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize,
    );
    fn sb02pd_(
        job: Letter, trana: Letter, uplo: Letter, n: Int, a: In, lda: Int, g: In, ldg: Int, q: In, ldq: Int, x: Out,
        ldx: Int, rcond: Out, ferr: Out, wr: Out, wi: Out, iwork: *mut i32, dwork: Out, ldwork: Int, info: *mut i32,
        _: usize, _: usize, _: usize,
    );
    fn sb02od_(
        dico: Letter, jobb: Letter, fact: Letter, uplo: Letter, jobl: Letter, sort: Letter, n: Int, m: Int, p: Int,
        a: In, lda: Int, b: Out, ldb: Int, q: Out, ldq: Int, r: Out, ldr: Int, l: Out, ldl: Int, rcond: Out, x: Out,
        ldx: Int, alfar: Out, alfai: Out, beta: Out, s: Out, lds: Int, t: Out, ldt: Int, u: Out, ldu: Int, tol: In,
        iwork: *mut i32, dwork: Out, ldwork: Int, bwork: *mut i32, info: *mut i32,
        _: usize, _: usize, _: usize, _: usize, _: usize, _: usize,
    );
    fn sb03my_(trana: Letter, n: Int, a: In, lda: Int, c: Out, ldc: Int, scale: Out, info: *mut i32, _: usize);
    fn sb03mx_(trana: Letter, n: Int, a: In, lda: Int, c: Out, ldc: Int, scale: Out, dwork: Out, info: *mut i32, _: usize);
}

pub fn succeeded(info: i32) -> Result<()> {
    if info == 0 { Ok(()) } else { Err(format!("INFO = {info}").into()) }
}

fn input(matrix: &Matrix<f64>) -> In {
    matrix.as_slice().as_ptr()
}

fn output(matrix: &mut Matrix<f64>) -> Out {
    matrix.as_mut_slice().as_mut_ptr()
}

fn dico(equation: Equation) -> u8 {
    if equation == Equation::Care { b'C' } else { b'D' }
}

/// An equation in the G form with the solvers' workspace, so that none is allocated while timing.
pub struct Solver {
    a: Matrix<f64>,
    g: Matrix<f64>,
    q: Matrix<f64>,
    pub x: Matrix<f64>,
    s: Matrix<f64>,
    schur: [Matrix<f64>; 2],
    eigenvalues: [Matrix<f64>; 2],
    integers: [Vec<i32>; 2],
    dwork: Vec<f64>,
}

impl Solver {
    pub fn new(a: &Matrix<f64>, g: &Matrix<f64>, q: &Matrix<f64>) -> Self {
        let n = a.rows();
        Self {
            a: a.clone(),
            g: g.clone(),
            q: q.clone(),
            x: Matrix::zeros(n, n),
            s: Matrix::zeros(2 * n, 2 * n),
            schur: [(); 2].map(|()| Matrix::zeros(n, n)),
            eigenvalues: [(); 2].map(|()| Matrix::zeros(2 * n, 1)),
            integers: [(); 2].map(|()| vec![0; n * n.max(2)]),
            dwork: vec![0.0; 4 * n * n + 300 * n + 8],
        }
    }

    /// SB02RD, the Schur method. `job` is 'X' for X only, or 'A' for its condition and error bound too.
    #[rustfmt::skip]
    pub fn sb02rd(&mut self, equation: Equation, job: u8) -> Result<()> {
        let (n, ldwork, mut info) = (self.a.rows() as i32, self.dwork.len() as i32, 0);
        let ([wr, wi], [iwork, bwork], [t, v]) = (&mut self.eigenvalues, &mut self.integers, &mut self.schur);
        // With HINV = 'D' the symplectic matrix has the inverses of the closed loop's poles.
        let sort = if equation == Equation::Care { b'S' } else { b'U' };
        // SAFETY: the arrays have the documented sizes.
        unsafe {
            sb02rd_(
                &job, &dico(equation), &b'D', &b'N', &b'U', &b'G', &sort, &b'N', &b'O', &n, input(&self.a), &n,
                output(t), &n, output(v), &n, output(&mut self.g), &n, output(&mut self.q), &n, output(&mut self.x), &n,
                &mut 0.0, &mut 0.0, &mut 0.0, output(wr), output(wi), output(&mut self.s), &(2 * n), iwork.as_mut_ptr(),
                self.dwork.as_mut_ptr(), &ldwork, bwork.as_mut_ptr(), &mut info, 1, 1, 1, 1, 1, 1, 1, 1, 1,
            );
        }
        // 7 only warns that the estimates come from a perturbed equation.
        succeeded(if info == 7 { 0 } else { info })
    }

    /// SB02PD, the sign function method for the CARE, for X only.
    #[rustfmt::skip]
    pub fn sb02pd(&mut self) -> Result<()> {
        let (n, ldwork, mut info) = (self.a.rows() as i32, self.dwork.len() as i32, 0);
        let [wr, wi] = &mut self.eigenvalues;
        // SAFETY: the arrays have the documented sizes.
        unsafe {
            sb02pd_(
                &b'X', &b'N', &b'U', &n, input(&self.a), &n, input(&self.g), &n, input(&self.q), &n, output(&mut self.x),
                &n, &mut 0.0, &mut 0.0, output(wr), output(wi), self.integers[0].as_mut_ptr(), self.dwork.as_mut_ptr(),
                &ldwork, &mut info, 1, 1, 1,
            );
        }
        succeeded(info)
    }
}

/// SB02OD, the generalized Schur method. Without R, `b` is G.
#[rustfmt::skip]
pub fn sb02od(equation: Equation, [a, b, q]: [&Matrix<f64>; 3], [r, s]: [Option<&Matrix<f64>>; 2]) -> Result<Matrix<f64>> {
    let (n, m) = (b.rows(), b.cols());
    let (jobb, jobl) = (if r.is_some() { b'B' } else { b'G' }, if s.is_some() { b'N' } else { b'Z' });
    let [mut b, mut q, mut r, mut l] = [b, q, r.unwrap_or(q), s.unwrap_or(b)].map(Clone::clone);
    let (order, mut x, mut info) = (2 * n + m, Matrix::zeros(n, n), 0);
    let [mut re, mut im, mut beta, mut s, mut t, mut u] = [(); 6].map(|()| Matrix::zeros(order, order));
    let (mut iwork, mut bwork, mut dwork) = (vec![0; order], vec![0; order], vec![0.0; 300 * order]);
    let [n, m, order, ldwork] = [n, m, order, dwork.len()].map(|size| size as i32);
    // SAFETY: the arrays have at least the documented sizes.
    unsafe {
        sb02od_(
            &dico(equation), &jobb, &b'N', &b'U', &jobl, &b'S', &n, &m, &0, input(a), &n, output(&mut b), &n,
            output(&mut q), &n, output(&mut r), &m, output(&mut l), &n, &mut 0.0, output(&mut x), &n, output(&mut re),
            output(&mut im), output(&mut beta), output(&mut s), &order, output(&mut t), &order, output(&mut u), &order,
            &0.0, iwork.as_mut_ptr(), dwork.as_mut_ptr(), &ldwork, bwork.as_mut_ptr(), &mut info, 1, 1, 1, 1, 1, 1,
        );
    }
    succeeded(info).map(|()| x)
}

/// SB03MY or SB03MX: overwrites C with the solution of the equation in Schur form.
pub fn triangular(equation: Equation, form: &Matrix<f64>, c: &mut Matrix<f64>, dwork: &mut [f64]) -> Result<()> {
    assert!(dwork.len() >= 2 * form.rows() && c.as_slice().len() == form.as_slice().len());
    let (n, mut scale, mut info) = (form.rows() as i32, 0.0, 0);
    // SAFETY: the sizes were just checked.
    unsafe {
        match equation {
            Equation::Care => sb03my_(&b'N', &n, input(form), &n, output(c), &n, &mut scale, &mut info, 1),
            Equation::Dare => {
                sb03mx_(&b'N', &n, input(form), &n, output(c), &n, &mut scale, dwork.as_mut_ptr(), &mut info, 1)
            }
        }
    }
    if scale == 1.0 { succeeded(info) } else { Err("the solution was scaled".into()) }
}
