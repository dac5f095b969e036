-- Every ending of a shop's domain and name, in lower case, so that any part of either is a term's start.

CREATE TABLE shop_terms (
    shop TEXT NOT NULL REFERENCES shops (domain) ON DELETE CASCADE,
    term TEXT NOT NULL,
    PRIMARY KEY (shop, term)
) WITHOUT ROWID;
CREATE INDEX shop_terms_by_term ON shop_terms (term, shop);
