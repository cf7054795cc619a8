//! Readers and writers for linear programs, bases and answers.
