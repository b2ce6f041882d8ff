SELECT
    study, sales, area, method, period, level, level_low, level_high,
    real_level, real_level_low, real_level_high, n_pairs, base_period, frequency, status
FROM results.price_index
WHERE {chosen}
ORDER BY period
