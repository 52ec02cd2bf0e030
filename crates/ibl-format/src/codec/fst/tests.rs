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
                .filter_map(|length| Some((length, *entries.get(&key[..length])?)))
                .collect();
            let mut found = Vec::new();
            fst.each_prefix(key, |length, value| found.push((length, value)))
                .unwrap();
            assert_eq!(found, prefixes);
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
fn the_crate_reads_what_the_builder_writes_and_needs_no_fewer_bytes() {
    for alphabet in [0, 1, 2, 9, 32, 33, 70, 256] {
        let (entries, theirs) = sample(alphabet);
        let ours = build(entries.iter().map(|(key, &value)| (key, value)));
        assert!(ours.len() <= theirs.len());
        Fst::new(&ours).unwrap().validate().unwrap();
        let map = fst::Map::new(ours).unwrap();
        map.as_fst().verify().unwrap();
        assert_eq!(map.stream().into_byte_vec(), Vec::from_iter(entries));
    }
}

#[test]
fn the_builder_writes_a_node_once_however_long_ago_it_was() {
    let tails: Vec<String> = (0..40_000_u64)
        .map(|n| format!("{:08x}", n * 104_729))
        .collect();
    let with_heads = |heads: &[&str]| {
        let keys = heads
            .iter()
            .flat_map(|head| tails.iter().map(move |tail| format!("{head}{tail}")));
        build(keys.zip(0..)).len()
    };
    assert!(with_heads(&["a", "b"]) < with_heads(&["a"]) + 20);
}

/// The keys of a sample and others near them, and its fst with room for quick steps.
fn probes(alphabet: u64) -> (Vec<Vec<u8>>, Vec<u8>) {
    let (mut entries, _) = sample(alphabet);
    // Longer keys go past the shortcuts, and the longest is not searched together with others.
    for (key, value) in entries.clone() {
        entries.insert([&b"pre"[..], &key, &key].concat(), value / 3);
    }
    entries.insert(vec![b'a'; 70], 7);
    let mut builder = Builder::for_lookups(usize::MAX);
    let mut probes = vec![Vec::new()];
    for (key, &value) in &entries {
        builder.insert(key, value);
        probes.extend([
            key.clone(),
            key[..key.len() - 1].to_vec(),
            [key, &b"a"[..]].concat(),
        ]);
    }
    (probes, builder.finish())
}

#[test]
fn keys_that_are_searched_together_get_their_own_values() {
    for alphabet in [0, 1, 2, 9, 17, 32, 33, 70, 256] {
        let (probes, bytes) = probes(alphabet);
        let fst = Fst::new(&bytes).unwrap();
        let mut lanes = Lanes::default();
        let mut shortcuts = Shortcuts::default();
        for keys in probes.chunks(LANES - 1) {
            lanes
                .search(&fst, 0, &mut shortcuts, keys.iter().map(Vec::as_slice))
                .unwrap();
            for (lane, key) in keys.iter().enumerate() {
                let wanted = (key.len() < 60).then(|| fst.get(key).unwrap());
                assert_eq!(lanes.result(lane, key), wanted, "{key:?}");
                assert_eq!(lanes.result(lane, b"another key"), None);
                assert_eq!(shortcuts.get(&fst, 0, key), fst.get(key), "{key:?}");
            }
        }
    }
}

#[test]
fn damaged_bytes_do_no_harm_to_keys_that_are_searched_together() {
    let (probes, bytes) = probes(9);
    let mut changed = 0;
    let values = |bytes: &[u8]| -> Result<Vec<u64>> {
        let mut lanes = Lanes::default();
        let mut shortcuts = Shortcuts::default();
        let mut values = Vec::new();
        for keys in probes.chunks(LANES) {
            lanes.search(
                &Fst::new(bytes)?,
                0,
                &mut shortcuts,
                keys.iter().map(Vec::as_slice),
            )?;
            values.extend(lanes.values());
        }
        Ok(values)
    };
    let sound = values(&bytes);
    for at in (quick::REACH..bytes.len()).step_by(3) {
        let mut bytes = bytes.clone();
        bytes[at] ^= [1, 0x40, 0x80, 0xFF][at % 4];
        changed += usize::from(values(&bytes) != sound);
    }
    assert!(changed > 0);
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
