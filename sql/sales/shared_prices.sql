-- The prices that three or more sales of one day and area share.
CREATE OR REPLACE TEMP TABLE shared_prices AS
SELECT {deed} AS deed FROM ({screened}) WHERE refusal IS NULL GROUP BY 1 HAVING count(*) >= 3
