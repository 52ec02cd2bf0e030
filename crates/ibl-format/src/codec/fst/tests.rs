use super::*;
use std::collections::BTreeMap;

/// Keys over alphabets of several sizes, so that every kind of node occurs.
fn sample(alphabet: u64) -> (BTreeMap<Vec<u8>, u64>, Vec<u8>) {
    let mut seed = alphabet;
    let mut random = || {
        seed = seed
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        seed >> 20
    };
    let mut entries = BTreeMap::new();
    for _ in 0..alphabet * 12 {
        let key = (0..1 + random() % 6)
            .map(|_| (97 + random() % alphabet) as u8)
            .collect();
        entries.insert(key, random() >> (random() % 48));
    }
    let bytes = fst::Map::from_iter(entries.clone())
        .unwrap()
        .into_fst()
        .into_inner();
    (entries, bytes)
}

#[test]
fn the_walker_agrees_with_the_crate_that_wrote_the_bytes() {
    for alphabet in [0, 1, 2, 9, 32, 33, 70, 256] {
        let (entries, bytes) = sample(alphabet);
        let fst = Fst::new(&bytes).unwrap();
        let mut stream = fst.stream(b"").unwrap();
        for (key, &value) in &entries {
            assert_eq!(stream.advance(), Ok(Some((&key[..], value))));
            let prefixes: Vec<_> = (0..=key.len())
                .filter_map(|length| Some(Ok((length, *entries.get(&key[..length])?))))
                .collect();
            assert_eq!(fst.prefixes(key).collect::<Vec<_>>(), prefixes);
            for probe in [
                key.clone(),
                key[1..].to_vec(),
                [key, &[0][..]].concat(),
                [key, &[255][..]].concat(),
            ] {
                assert_eq!(fst.get(&probe), Ok(entries.get(&probe).copied()));
            }
        }
        assert_eq!(stream.advance(), Ok(None));
    }
}

#[test]
fn damaged_bytes_give_an_error_or_an_answer() {
    let (entries, bytes) = sample(9);
    let mut errors = 0;
    for (at, change) in
        (0..bytes.len()).flat_map(|at| [1, 0x40, 0x80, 0xFF].map(|change| (at, change)))
    {
        let mut bytes = bytes.clone();
        bytes[at] ^= change;
        let Ok(fst) = Fst::new(&bytes) else { continue };
        errors += entries.keys().filter(|key| fst.get(key).is_err()).count();
        let mut stream = fst.stream(b"").unwrap();
        while let Ok(Some(_)) = stream.advance() {}
    }
    assert!(errors > 0);
}
