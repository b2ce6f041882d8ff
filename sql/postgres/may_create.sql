-- Whether the role may make Premia's schemas, or tables in the one named if it is there already.
SELECT coalesce(
    (SELECT has_schema_privilege(oid, 'CREATE') FROM pg_namespace WHERE nspname = %s),
    has_database_privilege(current_database(), 'CREATE')
)
