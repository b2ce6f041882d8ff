-- The newest sales, with a number in the place of each text that might be part of a key.
CREATE OR REPLACE TEMP MACRO code(cell) AS
    CASE WHEN cell IS NOT NULL THEN (hash(cell) >> 12)::DOUBLE END;

SELECT date, price, {codes} FROM surveyed WHERE price > 0 ORDER BY ALL DESC LIMIT {most}
