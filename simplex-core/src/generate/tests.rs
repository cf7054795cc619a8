use super::Family;

fn seeded() -> impl Iterator<Item = Family> {
    Family::all().iter().copied().filter(|&family| family != Family::KleeMinty)
}

#[test]
fn the_size_is_the_number_of_nonzeros() {
    for family in seeded() {
        for size in [1_000, 30_000, 200_000] {
            let nonzeros = family.generate(size, 3).unwrap().matrix().nnz();
            assert!(nonzeros.abs_diff(size) < size / 10, "{family}: {nonzeros} for {size}");
        }
    }
}

#[test]
fn the_seed_decides_the_model() {
    for family in seeded() {
        assert_eq!(family.generate(500, 1), family.generate(500, 1));
        assert_ne!(family.generate(500, 1), family.generate(500, 2));
    }
}

#[test]
fn the_smallest_sizes_give_models() {
    for family in seeded() {
        for size in 1..100 {
            assert!(family.generate(size, size as u64).unwrap().matrix().nnz() > 0);
        }
    }
}

#[test]
fn sizes_and_names_out_of_range_are_errors() {
    assert!(Family::SetCover.generate(0, 0).is_err());
    assert!(Family::SetCover.generate(usize::MAX, 0).is_err());
    assert!(Family::KleeMinty.generate(29, 0).is_err());
    assert!(Family::KleeMinty.generate(28, 0).unwrap().row_upper()[27] < 1e20);
    assert!("cube".parse::<Family>().is_err());
    assert_eq!("set-cover".parse(), Ok(Family::SetCover));
}
