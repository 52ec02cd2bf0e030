//! The reader and the analyser as a WebAssembly module. Only `js/instance.ts` calls it, and nothing here is supported.
//!
//! An instance of the module holds one lexicon. JavaScript therefore frees a lexicon as it does any other object, and
//! a trap harms no other. That is why the glue is not wasm-bindgen's, which shares one instance.
//!
//! A call has three steps: JavaScript writes to the memory that [`reserve`] gives, calls [`open`] or [`ask`], and reads
//! the JSON at [`answer_start`]. It is `{"value": …}` or `{"error": {"kind": …, "message": …}}`.

#![allow(
    unsafe_code,
    reason = "exports keep their names, and no symbol of the module has one of them"
)]

mod answers;
mod session;

use answers::Failure;
use session::Session;
use std::cell::RefCell;

thread_local! {
    static INPUT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static ANSWER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) };
}

/// Starts a call, and gives the place for its input.
#[unsafe(export_name = "ibl_reserve")]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    ANSWER.take();
    INPUT.set(vec![0; length]);
    INPUT.with_borrow_mut(Vec::as_mut_ptr)
}

/// Opens the input as an archive.
#[unsafe(export_name = "ibl_open")]
pub extern "C" fn open() {
    // A panic ends in a trap, after which JavaScript still reads the answer.
    std::panic::set_hook(Box::new(|panic| answer(Err(Failure::internal(panic)))));
    answer(Session::open(&INPUT.take()).and_then(|session| {
        let summary = session.summary();
        SESSION.set(Some(session));
        summary
    }));
}

/// Answers the input, which is a request in JSON.
#[unsafe(export_name = "ibl_ask")]
pub extern "C" fn ask() {
    answer(SESSION.with_borrow_mut(|session| match session {
        Some(session) => session.ask(&INPUT.take()),
        None => Err(Failure::internal("no lexicon is open")),
    }));
}

/// Where the answer to the last call is.
#[unsafe(export_name = "ibl_answer_start")]
pub extern "C" fn answer_start() -> *const u8 {
    ANSWER.with_borrow(Vec::as_ptr)
}

/// Its length in bytes. A call that ran out of stack or memory leaves none.
#[unsafe(export_name = "ibl_answer_length")]
pub extern "C" fn answer_length() -> usize {
    ANSWER.with_borrow(Vec::len)
}

fn answer(outcome: Result<String, Failure>) {
    let json = match outcome {
        Ok(value) => format!(r#"{{"value":{value}}}"#),
        Err(failure) => format!(r#"{{"error":{}}}"#, answers::json(&failure)),
    };
    ANSWER.set(json.into_bytes());
}
