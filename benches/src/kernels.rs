//! The library's own product and Schur form, beside the routines that they stand in for.

use std::hint::black_box;

use ricsens::Matrix;
use ricsens::internals::{Random, Schur, product};

use crate::Result;
use crate::measure::{Work, race};
use crate::peer::{In, Int, Letter, Out, succeeded};
use crate::problems::normal;
use crate::report::{duration, markdown};
use crate::settings::Settings;

#[rustfmt::skip]
unsafe extern "C" {
    fn dgemm_(
        transa: Letter, transb: Letter, m: Int, n: Int, k: Int, alpha: In, a: In, lda: Int, b: In, ldb: Int, beta: In,
        c: Out, ldc: Int, _: usize, _: usize,
    );
    fn dgees_(
        jobvs: Letter, sort: Letter, select: Option<extern "C" fn()>, n: Int, a: Out, lda: Int, sdim: *mut i32, wr: Out,
        wi: Out, vs: Out, ldvs: Int, work: Out, lwork: Int, bwork: *mut i32, info: *mut i32, _: usize, _: usize,
    );
}

/// Ours and theirs, on one square matrix.
type Pair = for<'a> fn(&'a Matrix<f64>) -> [Work<'a>; 2];

fn products(a: &Matrix<f64>) -> [Work<'_>; 2] {
    let (n, mut c) = (a.rows() as i32, a.clone());
    let ours = move || {
        black_box(product(a, a));
        Ok(())
    };
    let theirs = move || {
        let (a, c) = (a.as_slice().as_ptr(), c.as_mut_slice().as_mut_ptr());
        // SAFETY: all three are n by n and packed.
        unsafe { dgemm_(&b'N', &b'N', &n, &n, &n, &1.0, a, &n, a, &n, &0.0, c, &n, 1, 1) };
        Ok(())
    };
    [Box::new(ours), Box::new(theirs)]
}

fn schur_forms(a: &Matrix<f64>) -> [Work<'_>; 2] {
    let (n, mut form, mut vectors) = (a.rows(), a.clone(), a.clone());
    let (mut re, mut im, mut work) = (vec![0.0; n], vec![0.0; n], vec![0.0; n * (n + 200)]);
    let ours = move || Schur::new(a.clone()).map(drop).ok_or("no Schur form".into());
    let theirs = move || {
        form.as_mut_slice().copy_from_slice(a.as_slice());
        let (n, len, mut selected, mut unused, mut info) = (n as i32, work.len() as i32, 0, 0, 0);
        let [s, z, re, im, work] =
            [form.as_mut_slice(), vectors.as_mut_slice(), &mut re, &mut im, &mut work].map(<[f64]>::as_mut_ptr);
        // SAFETY: the arrays have the sizes that the routine asks for. Without sorting it reads neither SELECT nor BWORK.
        unsafe {
            dgees_(
                &b'V',
                &b'N',
                None,
                &n,
                s,
                &n,
                &mut selected,
                re,
                im,
                z,
                &n,
                work,
                &len,
                &mut unused,
                &mut info,
                1,
                1,
            )
        };
        succeeded(info)
    };
    [Box::new(ours), Box::new(theirs)]
}

pub fn table(settings: &Settings) -> Result<String> {
    let kernels: [(&str, Pair, &[usize]); 2] =
        [("DGEMM", products, &[12, 24, 50]), ("DGEES", schur_forms, &[12, 50, 200, 1000])];
    let mut rows = Vec::new();
    for (name, pair, orders) in kernels {
        for &n in orders {
            let a = normal::<f64>(&mut Random::new(1), n, n, 1.0);
            let costs = race(&mut pair(&a), settings.seconds(n)).into_iter().collect::<Result<Vec<_>>>()?;
            let [ours, theirs] = [costs[0].seconds, costs[1].seconds];
            rows.push(vec![name.into(), n.to_string(), duration(ours), format!("{:.2}", theirs / ours)]);
        }
    }
    Ok(format!(
        "### Our own kernels\n\nOn a random real matrix. Where the processor does not suit them, the peer itself runs.\n\n{}",
        markdown(&["peer", "n", "our time", "speed-up"], &rows)
    ))
}
