/// A ciphertext and the key that opens it.
pub(crate) struct Sealed {
    pub key_id: String,
    pub ciphertext: Vec<u8>,
}
