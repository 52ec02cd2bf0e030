//! Turns the tokens of real text into readings.
