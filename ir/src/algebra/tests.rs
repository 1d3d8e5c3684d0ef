use proptest::prelude::*;

use super::Polynomial;
use crate::Int;

/// Polynomials in the variables 0, 1 and 2, whose coefficients often cancel or outgrow a word.
fn polynomial() -> impl Strategy<Value = Polynomial<usize>> {
    let term =
        (prop_oneof![3 => -2..3i64, 1 => any::<i64>()], prop::collection::vec(0..3usize, 0..3));
    prop::collection::vec(term, 0..5).prop_map(|terms| {
        terms.into_iter().fold(Polynomial::default(), |sum, (coefficient, vars)| {
            let factors = vars.into_iter().map(Polynomial::var);
            &sum + &factors.fold(Polynomial::constant(coefficient), |a, b| &a * &b)
        })
    })
}

fn evaluate(polynomial: &Polynomial<usize>, point: [i64; 3]) -> Int {
    polynomial.terms().iter().fold(polynomial.constant_term().clone(), |sum, (monomial, k)| {
        &sum + &monomial.factors().iter().fold(k.clone(), |k, &var| &k * &point[var].into())
    })
}

proptest! {
    #[test]
    fn operations_agree_with_those_on_integers(p in polynomial(), q in polynomial(), at: [i64; 3]) {
        let (a, b) = (evaluate(&p, at), evaluate(&q, at));
        prop_assert_eq!(evaluate(&(&p + &q), at), &a + &b);
        prop_assert_eq!(evaluate(&(&p - &q), at), &a - &b);
        prop_assert_eq!(evaluate(&(&p * &q), at), &a * &b);
        prop_assert_eq!(p.substitute(|var| Polynomial::constant(at[var])).as_constant(), Some(a));
    }

    #[test]
    fn equal_polynomials_have_one_form(p in polynomial(), q in polynomial()) {
        prop_assert_eq!(&(&p + &q) * &(&p - &q), &(&p * &p) - &(&q * &q));
        prop_assert_eq!(&p.positive_part() - &(-&p).positive_part(), p);
    }

    #[test]
    fn division_undoes_multiplication(p in polynomial(), divisor in -3..4i64) {
        let (quotient, rest) = p.divide_by_var(1);
        prop_assert!(rest.vars().all(|var| var != 1));
        prop_assert_eq!(&(&(&quotient * &Polynomial::var(1)) + &rest), &p);

        let divisor = Int::from(divisor);
        let (quotient, rest) = p.divide_by_constant(&divisor);
        prop_assert_eq!(&(&quotient.times(&divisor) + &rest), &p);
        let exact = (rest.is_zero() && !divisor.is_zero()).then_some(quotient);
        prop_assert_eq!(p.divided_exactly(&divisor), exact);
    }
}
