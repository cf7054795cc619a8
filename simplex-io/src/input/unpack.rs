//! Undoing gzip, bzip2, byte-order marks and UTF-16, each recognised by its first bytes.

use std::cell::Cell;
use std::io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
use std::io::{self, Cursor, Read};
use std::rc::Rc;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::Limits;

type Stream<'a> = Box<dyn Read + 'a>;

/// A reader that passes each result through `inspect`.
struct Inspected<R, F>(R, F);

impl<R: Read, F: FnMut(io::Result<usize>) -> io::Result<usize>> Read for Inspected<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (self.1)(self.0.read(buffer))
    }
}

fn invalid(message: impl Into<String>) -> io::Error {
    io::Error::new(InvalidData, message.into())
}

fn first_bytes(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(6);
    reader.take(6).read_to_end(&mut head)?;
    Ok(head)
}

pub(super) fn text<'a>(mut reader: impl Read + 'a, limits: Limits) -> io::Result<Stream<'a>> {
    let head = first_bytes(&mut reader)?;
    let packed = Rc::new(Cell::new(0u64));
    let counter = Rc::clone(&packed);
    let count = move |read: io::Result<usize>| read.inspect(|&count| counter.set(counter.get() + count as u64));
    let reader = Inspected(Cursor::new(head.clone()).chain(reader), count);
    let (packing, reader): (_, Stream) = match head[..] {
        [0x1f, 0x8b, ..] => (Some("gzip"), Box::new(flate2::read::MultiGzDecoder::new(reader))),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72] => {
            (Some("bzip2"), Box::new(bzip2::read::MultiBzDecoder::new(reader)))
        }
        [b'P', b'K', 3, 4, ..] => {
            return Err(invalid("this is a zip archive or a workbook; unpack it, or save the sheet as CSV"));
        }
        [0xfd, b'7', b'z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            return Err(invalid("only gzip and bzip2 are unpacked; pipe this file through xz or zstd"));
        }
        _ => (None, Box::new(reader)),
    };
    let mut unpacked = 0;
    let mut reader = Inspected(reader, move |read: io::Result<usize>| {
        let count = read.map_err(|error| match packing {
            Some(packing) if matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof) => {
                invalid(format!("the {packing} data is damaged or cut short: {error}"))
            }
            _ => error,
        })?;
        unpacked += count as u64;
        let limit = limits.unpacked_after(packed.get());
        if unpacked > limit {
            Err(invalid(format!("the unpacked text is larger than the limit of {limit} bytes")))
        } else {
            Ok(count)
        }
    });
    let head = first_bytes(&mut reader)?;
    let (mark, encoding) = match head[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(invalid("UTF-32 is not read; save the file as UTF-8"));
        }
        [0xef, 0xbb, 0xbf, ..] => (3, None),
        [0xff, 0xfe, ..] => (2, Some(UTF_16LE)),
        [0xfe, 0xff, ..] => (2, Some(UTF_16BE)),
        [1..=255, 0, 1..=255, 0, ..] => (0, Some(UTF_16LE)),
        [0, 1..=255, 0, 1..=255, ..] => (0, Some(UTF_16BE)),
        _ => (0, None),
    };
    let reader = Cursor::new(head[mark..].to_vec()).chain(reader);
    Ok(if encoding.is_some() {
        Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(reader))
    } else {
        Box::new(reader)
    })
}
