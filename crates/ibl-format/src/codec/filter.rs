//! A Bloom filter: a set of texts that may also claim some others.

/// About one text in forty that is not in the set then passes.
const BITS_PER_TEXT: usize = 12;

/// The bytes and the bits in them that stand for a text.
#[inline]
fn places(text: &str, bytes: usize) -> [(usize, u8); 2] {
    let hash = xxhash_rust::xxh3::xxh3_64(text.as_bytes());
    [hash as u32, (hash >> 32) as u32].map(|half| {
        let byte = (u64::from(half) * bytes as u64) >> 32;
        (byte as usize, 1 << (half % 8))
    })
}

pub(crate) fn build(texts: &[String]) -> Vec<u8> {
    let mut filter = vec![0; (texts.len() * BITS_PER_TEXT).div_ceil(8)];
    for text in texts {
        for (byte, bit) in places(text, filter.len()) {
            filter[byte] |= bit;
        }
    }
    filter
}

#[inline]
pub(crate) fn may_have(filter: &[u8], text: &str) -> bool {
    let is_set = |(byte, bit): (usize, u8)| filter.get(byte).is_some_and(|bits| bits & bit != 0);
    places(text, filter.len()).into_iter().all(is_set)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_has_all_its_texts_and_few_others() {
        let texts = |numbers: std::ops::Range<u32>| {
            Vec::from_iter(numbers.map(|number| number.to_string()))
        };
        for count in [0, 1, 7, 1000] {
            let filter = build(&texts(0..count));
            assert!(texts(0..count).iter().all(|text| may_have(&filter, text)));
            let others = texts(1000..3000);
            assert!(others.iter().filter(|text| may_have(&filter, text)).count() < 100);
        }
    }
}
