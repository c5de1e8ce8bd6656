//! Whole checks and searches, through the public interface.

mod profiler;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use permpoly::construct::{Class, Family};
use permpoly::search::Search;
use permpoly::{Backend, Checker, Field, FieldSpec, Method, Polynomial};

/// A permutation with this many terms.
fn permutation(field: &Field, terms: usize) -> Polynomial {
    let family = if terms == 2 {
        Family::new(Class::Binomial, field)
    } else {
        Family::new(Class::SelfDual, field).degree(terms - 1)
    };
    family.random(Some(1)).unwrap().next().unwrap().unwrap().polynomial().clone()
}

fn time_scan(
    criterion: &mut Criterion,
    name: &str,
    (q, terms, threads): (&str, usize, usize),
    checker: Checker,
) {
    let field = Field::quadratic(q).unwrap();
    let checker = checker.method(Method::Scan);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let polynomial = std::cell::LazyCell::new(|| permutation(&field, terms));
    let mut group = criterion.benchmark_group(format!("scan/{q}/{terms}-terms"));
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(field.q().try_into().unwrap()));
    group.bench_function(name, |bencher| {
        let polynomial = &*polynomial;
        bencher.iter(|| {
            assert_eq!(pool.install(|| checker.check(polynomial)).unwrap().is_permutation(), Some(true))
        });
    });
}

fn scan(criterion: &mut Criterion) {
    let by_terms = [2, 3, 8, 64].map(|terms| ("2^22", terms));
    for (q, terms) in
        [("2^16", 3), ("2^20", 3), ("2^24", 3), ("2^28", 3), ("2^32", 3)].into_iter().chain(by_terms)
    {
        for (name, threads) in [("one-thread", 1), ("all-threads", 0)] {
            // Naming a back end keeps a small field off the logarithm tables.
            let best = Backend::kernels_for(&Field::quadratic(q).unwrap())[0].0;
            time_scan(criterion, name, (q, terms, threads), Checker::new().backend(best));
        }
    }
    for q in ["2^20", "1048573", "3^12", "5^8", "1021^2"] {
        for (backend, kernel) in Backend::kernels_for(&Field::quadratic(q).unwrap()) {
            time_scan(
                criterion,
                &format!("{backend}-{kernel}"),
                (q, 3, 1),
                Checker::new().backend(backend).kernel(kernel),
            );
        }
    }
}

/// One call on a reused checker and a prebuilt trinomial.
fn reuse(criterion: &mut Criterion) {
    let field = Field::quadratic("2^8").unwrap();
    let checker = Checker::new();
    let collides = Polynomial::parse(&field, "g^5 X + g^77 X^(40(q-1)+1) + g^300 X^(111(q-1)+1)").unwrap();
    for (name, polynomial, permutes) in [("yes", permutation(&field, 3), true), ("no", collides, false)] {
        criterion.bench_function(&format!("reuse/2^8/{name}"), |bencher| {
            bencher.iter(|| assert_eq!(checker.check(&polynomial).unwrap().is_permutation(), Some(permutes)));
        });
    }
}

fn search(criterion: &mut Criterion) {
    let coefficients = Search::new(FieldSpec::quadratic("64"), "X(1 + aX^(q(q-1)) + bX^(2(q-1)))")
        .over("a", "field*")
        .over("b", "field*");
    let exponents = Search::new(FieldSpec::quadratic("2^10"), "X + X^(s(q-1)+1) + X^(t(q-1)+1)")
        .over("s", "1..q")
        .over("t", "s+1..q");
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut group = criterion.benchmark_group("search");
    for (name, search, candidates) in
        [("coefficients", coefficients, 4095 * 4095), ("exponents", exponents, 1024 * 1023 / 2)]
    {
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(candidates));
        group.bench_function(name, |bencher| {
            bencher.iter(|| assert_eq!(pool.install(|| search.count()).unwrap().candidates(), candidates))
        });
    }
}

criterion_group!(name = benches; config = profiler::criterion(); targets = scan, reuse, search);
criterion_main!(benches);
