//! A program written against release 0.1.0. It must pass, unchanged, with every later library.

use std::cell::Cell;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::ControlFlow;

use ricsens::{
    Analysis, Blame, Block, Complex64, ConditionMatrix, Conditioning, DEFAULT_ORDER_LIMIT, Equation, Error, ErrorKind,
    Kind, MAX_ORDER, Matrix, MatrixRef, Measure, Method, Of, Options, Perturbation, Problem, Report, Result, Scalar,
    Share, Triangle,
};

#[track_caller]
fn near(value: f64, exact: f64) {
    assert!((value - exact).abs() <= 1e-12 * exact.abs(), "{value} is not {exact}");
}

fn scalar<T: Scalar>(value: T) -> Matrix<T> {
    Matrix::from_rows(&[[value]])
}

fn refusal<T: Debug>(result: Result<T>) -> ErrorKind {
    let error: Error = result.unwrap_err();
    assert_eq!(error.message(), error.to_string());
    error.kind()
}

// The traits of each type. The compiler checks these.
const _: fn() = || {
    fn choice<T: Copy + Debug + Eq + Hash + Send + Sync>() {}
    fn value<T: Clone + Debug + PartialEq + Send + Sync>() {}
    fn shared<T: Debug + Send + Sync>() {}
    fn copied<T: Copy + Debug>() {}
    fn ordered<T: Ord + Display>() {}
    fn error<T: std::error::Error + Eq + 'static>() {}
    choice::<(Equation, Block, Of, Measure, Method, Kind, Triangle, ErrorKind)>();
    value::<(Matrix<f64>, Blame, Share, ConditionMatrix, Conditioning, Perturbation<Complex64>, Report, Error)>();
    shared::<(Analysis<f64>, Analysis<Complex64>, Problem<'_, f64>, MatrixRef<'_, f64>)>();
    copied::<(Problem<'_, f64>, MatrixRef<'_, f64>, Options<'_, f64>, Conditioning, Report)>();
    ordered::<Block>();
    error::<Error>();
};

// A caller may match these two without a wildcard, so they can gain no variant.
const _: fn(Equation, Triangle) =
    |(Equation::Care | Equation::Dare), (Triangle::Both | Triangle::Upper | Triangle::Lower)| {};

// No small problem causes these.
const _: [ErrorKind; 3] = [ErrorKind::Memory, ErrorKind::NoConvergence, ErrorKind::Internal];

#[test]
fn matrices() -> Result<()> {
    let mut matrix = Matrix::<f64>::zeros(2, 3);
    matrix[(0, 1)] = 1.0;
    matrix.as_mut_slice()[5] = 2.0;
    assert_eq!((matrix.rows(), matrix.cols(), matrix.as_slice()), (2, 3, &[0.0, 0.0, 1.0, 0.0, 0.0, 2.0][..]));
    assert_eq!(Matrix::from_fn(2, 3, |i, j| matrix.view()[(i, j)]), matrix);
    assert_eq!(MatrixRef::from(&matrix)[(1, 2)], matrix[(1, 2)]);

    let view = MatrixRef::new(&[1.0, 0.0, 9.0, 0.0, 1.0], 2, 2, 3)?;
    assert_eq!((view.rows(), view.cols(), Matrix::from(view)), (2, 2, Matrix::identity(2)));
    assert_eq!(refusal(MatrixRef::new(&[1.0], 2, 1, 2)), ErrorKind::Argument);
    Ok(())
}

/// The CARE with a = 3, b = 2, q = 4, r = 1, s = 0 and e = 2 has x = 1, k = 4 and the pole -2.5. By those six,
/// the derivatives of x are 0.2, -0.8, 0.05, 0.8, -0.4 and -0.5; of k, 0.8, -1.2, 0.2, -0.8, -0.6 and 0.
#[test]
fn plant_form() -> Result<()> {
    let [a, b, q, r, s, e, one] = [3.0, 2.0, 4.0, 1.0, 0.0, 2.0, 1.0].map(scalar);
    let problem = Problem::plant(Equation::Care, &a, &b, &q).with(Block::R, &r).with(Block::S, &s).with(Block::E, &e);
    let mut options = Options::default();
    assert!(problem.audit(&scalar(1.1), &options)?.forward_error() > 0.09);
    options.refine = true;
    let analysis: Analysis<f64> = problem.audit(&scalar(1.1), &options)?;
    assert_eq!((analysis.dimensions(), analysis.warning()), ((1, 1), None::<&str>));
    near(analysis.solution()[(0, 0)], 1.0);
    near(analysis.gain()?[(0, 0)], 4.0);
    near(analysis.poles()[0].re, -2.5);
    assert!(analysis.residual()? < 1e-15 && analysis.entry_errors(Of::Gain)?[(0, 0)] < 1e-14);

    let report: Report = analysis.report(Method::Auto, &options)?;
    assert_eq!((report.equation, report.n, report.m), (Equation::Care, 1_usize, 1_usize));
    assert!(report.is_exact && !report.is_complex && !report.has_tolerances && !report.is_inaccurate);
    assert!(report.residual < 1e-15 && !report.to_string().is_empty());
    near(report.stability_margin, 2.5);
    near(report.solution.mixed, 4.2);
    let Conditioning { forward_error, normwise, mixed, componentwise, .. } = report.gain.unwrap_or_default();
    assert!(forward_error < 1e-14);
    near(normwise, 0.8_f64.sqrt());
    near(mixed, 1.6);
    near(componentwise, 1.6);

    near(analysis.derivative(Of::Gain, &[(Block::S, one.view())], &options)?[(0, 0)], -0.6);
    let gradients: Vec<(Block, Matrix<f64>)> = analysis.gradient(Of::Gain, &one)?;
    assert_eq!(gradients[1].0, Block::B);
    near(gradients[1].1[(0, 0)], -1.2);
    let Perturbation { changes, attained, .. } = analysis.entry_perturbation(Of::Gain, (0, 0), &options)?;
    assert_eq!(changes[0].0, Block::A);
    near(changes[0].1[(0, 0)].abs(), 3.0);
    near(attained, 6.4);
    let Blame { entry, worst_case, shares, .. } = analysis.blame(Of::Gain, Some((0, 0)), Method::Exact, &options)?;
    let Share { block, total, entries, .. } = &shares[2];
    assert_eq!((entry, *block), ((0_usize, 0_usize), Block::Q));
    near(worst_case, 6.4);
    near(*total, 0.125);
    near(entries[(0, 0)], 0.125);

    let tolerances = [(Block::A, r.view())];
    options.tolerances = Some(&tolerances);
    options.weights = Some(&[0.0, 1.0, 0.0, 0.0, 0.0, 0.0]);
    near(analysis.normwise_perturbation(Of::Gain, &options)?.attained, 0.3);
    for kind in [Kind::WorstCase, Kind::Componentwise] {
        let ConditionMatrix { absolute, relative, .. } = analysis.condition_matrix(Of::Gain, kind, &options)?;
        near(absolute[(0, 0)], 0.8);
        near(relative[(0, 0)], 0.2);
    }
    Ok(())
}

/// The CARE with a = 3, g = 2 and q = 8 has x = 4. Relative changes of those move it by 0.6, 0.8 and 0.2 of itself.
#[test]
fn measures() -> Result<()> {
    use Measure::*;
    let ([a, g, q], options) = ([3.0, 1.0, 8.0].map(scalar), Options::default());
    let analysis = Problem::g_form(Equation::Care, &a, &g, &q).with(Block::G, &scalar(2.0)).solve(&options)?;
    for measure in [Normwise, Sun] {
        near(analysis.condition(Of::Solution, measure, Method::Exact, &options)?, 1.04_f64.sqrt());
    }
    let structured = [NormwiseBound, Mixed, Componentwise, MixedBound, ComponentwiseBound];
    for measure in
        [&structured[..], &[UnstructuredNormwiseBound, UnstructuredMixed, UnstructuredComponentwise]].concat()
    {
        near(analysis.condition(Of::Solution, measure, Method::Exact, &options)?, 1.6);
    }
    assert!(!analysis.report(Method::Estimate, &options)?.is_exact);
    assert_eq!(refusal(analysis.gain()), ErrorKind::NotApplicable);
    Ok(())
}

#[test]
fn complex_dare() -> Result<()> {
    let [a, b, q] = [Complex64::new(0.0, 2.0), Complex64::ONE, Complex64::ZERO].map(scalar);
    let analysis = Problem::plant(Equation::Dare, &a, &b, &q).solve(&Options::default())?;
    near(analysis.solution()[(0, 0)].re, 3.0);
    near(analysis.gain()?[(0, 0)].im, 1.5);
    Ok(())
}

#[test]
fn refusals() {
    let care = |data: [f64; 4], x: Option<f64>| {
        let ([a, b, q, r], options) = (data.map(scalar), Options::default());
        let problem = Problem::plant(Equation::Care, &a, &b, &q).with(Block::R, &r);
        refusal(x.map_or_else(|| problem.solve(&options), |x| problem.audit(&scalar(x), &options)))
    };
    assert_eq!(care([f64::NAN, 1.0, 1.0, 1.0], None), ErrorKind::NotFinite);
    assert_eq!(care([1.0, 0.0, 1.0, 1.0], None), ErrorKind::NotStabilizable);
    assert_eq!(care([0.0, 1.0, 0.0, 1.0], None), ErrorKind::Boundary);
    assert_eq!(care([1.0, 1.0, 1.0, 0.0], None), ErrorKind::Singular);
    assert_eq!(care([0.0, 1.0, 1.0, 1.0], Some(-1.0)), ErrorKind::NotStabilizing);
}

#[test]
fn limits_and_seeds() -> Result<()> {
    let [a, g, q] = [[[0.0, 1.0], [0.0, 0.0]], [[0.0, 0.0], [7.0, 1.0]], [[1.0, 0.0], [7.0, 2.0]]];
    let [a, g, q] = [a, g, q].map(|rows| Matrix::from_rows(&rows));
    let (problem, mut options) = (Problem::g_form(Equation::Care, &a, &g, &q), Options::default());
    assert!(const { MAX_ORDER >= 10_000_usize } && options.order_limit == DEFAULT_ORDER_LIMIT);
    assert_eq!((Triangle::default(), Method::default()), (Triangle::Both, Method::Auto));
    assert_eq!(refusal(problem.solve(&options)), ErrorKind::NotHermitian);
    options.triangle = Triangle::Upper;
    let analysis = problem.solve(&options)?;
    near(analysis.solution()[(0, 1)], 1.0);
    // What release 0.1.0 gave. Another direction would change the first digit.
    near(analysis.sce(Of::Solution, Kind::Normwise, 2_usize, 2024_u64, &options)?.absolute[(0, 0)], 23.14361452138692);

    options.order_limit = 1;
    assert_eq!(refusal(analysis.condition_matrix(Of::Solution, Kind::WorstCase, &options)), ErrorKind::TooLarge);
    let done = Cell::new(-1.0);
    let cancel = |fraction: f64| {
        done.set(fraction);
        ControlFlow::Break(())
    };
    options.order_limit = 2;
    options.progress = Some(&cancel);
    assert_eq!(refusal(analysis.condition_matrix(Of::Solution, Kind::WorstCase, &options)), ErrorKind::Cancelled);
    assert!((0.0..=1.0).contains(&done.get()));
    Ok(())
}
