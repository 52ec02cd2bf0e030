//! Morfologik dictionaries, written here as tries.

use crate::support::Imported;
use ibl_import::{Error, Importer, Options};

#[derive(Clone, Copy, Debug)]
enum Layout {
    Fsa5 { numbers: bool },
    Cfsa2 { numbers: bool },
}

const LAYOUTS: [Layout; 4] = [
    Layout::Fsa5 { numbers: false },
    Layout::Fsa5 { numbers: true },
    Layout::Cfsa2 { numbers: false },
    Layout::Cfsa2 { numbers: true },
];

struct Arc {
    label: u8,
    is_final: bool,
    target: usize,
}

impl Layout {
    /// Appends a node, and gives its address. Every arc has one size.
    fn node(self, body: &mut Vec<u8>, arcs: &[Arc]) -> usize {
        let address = body.len();
        let (Layout::Fsa5 { numbers } | Layout::Cfsa2 { numbers }) = self;
        body.extend(numbers.then_some(1));
        for (
            i,
            &Arc {
                label,
                is_final,
                target,
            },
        ) in arcs.iter().enumerate()
        {
            let flags = usize::from(is_final) | usize::from(i + 1 == arcs.len()) << 1;
            body.extend(match self {
                Layout::Fsa5 { .. } => [label, (target << 3 | flags) as u8, (target >> 5) as u8, 0],
                Layout::Cfsa2 { .. } => [
                    (flags << 5) as u8,
                    label,
                    target as u8 | 0x80,
                    (target >> 7) as u8,
                ],
            });
        }
        address
    }

    fn trie(self, body: &mut Vec<u8>, entries: &[&[u8]]) -> usize {
        let mut arcs = Vec::new();
        for same in entries.chunk_by(|a, b| a[0] == b[0]) {
            let rests: Vec<&[u8]> = same
                .iter()
                .map(|entry| &entry[1..])
                .filter(|rest| !rest.is_empty())
                .collect();
            arcs.push(Arc {
                label: same[0][0],
                is_final: same[0].len() == 1,
                target: self.trie(body, &rests),
            });
        }
        if arcs.is_empty() {
            0
        } else {
            self.node(body, &arcs)
        }
    }

    /// `nodes` appends the nodes and gives the root.
    fn file(self, nodes: impl FnOnce(&mut Vec<u8>) -> usize) -> Vec<u8> {
        let (header, dummies) = match self {
            Layout::Fsa5 { numbers } => ([5, b'_', b'+', u8::from(numbers) << 4 | 3].to_vec(), 2),
            Layout::Cfsa2 { numbers } => ([0xC6, u8::from(numbers), 7, 1, 0].to_vec(), 1),
        };
        let start = |target| {
            let mut start = Vec::new();
            for _ in 0..dummies {
                self.node(
                    &mut start,
                    &[Arc {
                        label: b'^',
                        is_final: false,
                        target,
                    }],
                );
            }
            start
        };
        let mut body = start(0);
        let start = start(nodes(&mut body));
        [b"\\fsa", &header[..], &start, &body[start.len()..]].concat()
    }

    fn dictionary(self, entries: &[impl AsRef<[u8]>]) -> Vec<u8> {
        let mut entries: Vec<&[u8]> = entries.iter().map(AsRef::as_ref).collect();
        entries.sort();
        self.file(|body| self.trie(body, &entries))
    }
}

fn info(encoder: &str) -> String {
    format!("fsa.dict.separator=_\nfsa.dict.encoding=UTF-8\nfsa.dict.encoder={encoder}")
}

fn read(dictionary: &[u8], info: &str) -> Result<Imported, Error> {
    Importer::new(&Options::default().threads(1))
        .add_dictionary("d.dict", dictionary, info)
        .map(Imported::from)
}

#[test]
fn every_encoder_is_read_in_every_layout() {
    let expected = ["Bäume|Baum|N", "abgeholt|abholen|V", "war|sein|V_X"];
    let encoded = [
        (
            "NONE",
            ["Bäume_Baum_N", "abgeholt_abholen_V", "war_sein_V_X"],
        ),
        (
            "SUFFIX",
            ["Bäume_Faum_N", "abgeholt_Gholen_V", "war_@sein_V_X"],
        ),
        (
            "PREFIX",
            ["Bäume_AFaum_N", "abgeholt_@Aabholen_V", "war_BCsein_V_X"],
        ),
        (
            "INFIX",
            ["Bäume_AAFaum_N", "abgeholt_CCBen_V", "war_A@Asein_V_X"],
        ),
    ];
    for layout in LAYOUTS {
        for (encoder, entries) in encoded {
            assert_eq!(
                read(&layout.dictionary(&entries), &info(encoder))
                    .unwrap()
                    .rows(),
                expected,
                "{layout:?} {encoder}"
            );
        }
    }
}

#[test]
fn implied_targets_and_the_label_table_are_followed() {
    let fsa5 = b"\\fsa\x05_+\x01\0\0^\x06a\x06_\x06b\x03";
    let cfsa2 = b"\\fsa\xC6\0\x07\x02\0_\xC0^\x80a\xC0c\xC1\x60b\0";
    assert_eq!(read(fsa5, &info("NONE")).unwrap().rows(), ["a|b|"]);
    assert_eq!(read(cfsa2, &info("NONE")).unwrap().rows(), ["a|b|", "c|b|"]);
}

#[test]
fn a_code_may_equal_the_separator_and_cut_inside_a_character() {
    let long = format!("x{}", "y".repeat(30));
    let dictionary =
        LAYOUTS[0].dictionary(&[format!("{long}___N").as_bytes(), b"\xC3\xA4_B\xB6_N"]);
    assert_eq!(
        read(&dictionary, &info("SUFFIX")).unwrap().rows(),
        [format!("{long}|x|N"), "ä|ö|N".into()]
    );
}

#[test]
fn the_info_file_has_the_syntax_of_java_properties_and_legacy_keys() {
    let info = "# old\r\nfsa.dict.separator : \\u0009\r\nfsa.dict.encoding iso-\\\r\n  8859-2\r\n\
                fsa.dict.uses-prefixes=true\r\nfsa.dict.frequency-included=yes";
    assert_eq!(
        read(&LAYOUTS[2].dictionary(&[b"nie\xB3y\tDB\tadj\tK"]), info)
            .unwrap()
            .rows(),
        ["nieły|ł|adj"]
    );
}

#[test]
fn a_dictionary_for_synthesis_is_turned_round() {
    assert_eq!(
        read(&LAYOUTS[0].dictionary(&["cat|NNS_Es"]), &info("SUFFIX"))
            .unwrap()
            .rows(),
        ["cats|cat|NNS"]
    );
}

#[test]
fn bad_entries_have_the_same_numbers_on_one_thread_and_on_two() {
    let entries: [&[u8]; 5] = [b"a_A_X", b"b", b"c_A_X", b"d\xAE_A_X", b"e\0_A_X"];
    let dictionary = LAYOUTS[0].dictionary(&entries);
    let info = info("suffix").replace("UTF-8", "iso-8859-7");
    for threads in [1, 2] {
        let importer = Importer::new(&Options::default().threads(threads));
        let message = importer
            .add_dictionary("d.dict", &dictionary, &info)
            .err()
            .unwrap()
            .to_string();
        for part in [
            "entry 2: no lemma",
            "entry 4: not valid ISO-8859-7",
            "entry 5: a NUL",
        ] {
            assert!(message.contains(part), "{message}");
        }
    }
}

#[test]
fn each_fault_is_refused_by_name() {
    let good = LAYOUTS[0].dictionary(&["a_A_N"]);
    let arc = |label, target| Arc {
        label,
        is_final: true,
        target,
    };
    let cycle = LAYOUTS[0].file(|body| LAYOUTS[0].node(body, &[arc(b'a', body.len())]));
    let doubling = |body: &mut Vec<u8>| {
        (0..40).fold(0, |next, _| {
            LAYOUTS[0].node(body, &[arc(b'a', next), arc(b'b', next)])
        })
    };
    for (dictionary, info, cause) in [
        (b"\\fsa\xC5\0\0\0".to_vec(), info("SUFFIX"), "CFSA;"),
        (good[..good.len() - 2].to_vec(), info("SUFFIX"), "cut short"),
        (cycle, info("SUFFIX"), "limit"),
        (LAYOUTS[0].file(doubling), info("SUFFIX"), "limit"),
        (
            LAYOUTS[0].dictionary(&["word"]),
            info("SUFFIX"),
            "spelling dictionary",
        ),
        (
            LAYOUTS[0].dictionary(&["a_Z_N"]),
            info("SUFFIX"),
            "cut more than the form has",
        ),
        (good.clone(), info("OTHER"), "fsa.dict.encoder"),
        (good, String::new(), "is missing"),
    ] {
        let message = read(&dictionary, &info).err().expect(cause).to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_damaged_dictionary_is_read_or_refused_by_its_name() {
    let mut rng = fastrand::Rng::with_seed(7);
    for layout in LAYOUTS.repeat(50) {
        let mut dictionary = layout.dictionary(&["cat_A_N", "cats_B_N", "went_@go_V"]);
        let at = rng.usize(4..dictionary.len());
        dictionary[at] = rng.u8(..);
        if let Err(error) = read(&dictionary, &info("SUFFIX")) {
            assert!(error.to_string().starts_with("d.dict: "), "{error}");
        }
    }
}
