#include "store/internal/schema.h"

#include "store/internal/sql.h"

/* clang-format off */
static const char format_1[] =
  /* One row. `identity` tells this clinic's backups from those of others. */
  "CREATE TABLE clinic ("
  "  identity TEXT NOT NULL,"
  "  unpurged_erasures INTEGER NOT NULL) STRICT;"
  "INSERT INTO clinic VALUES (lower(hex(randomblob(16))), 0);"

  /* A row for each of MyakuChanges, with a new random stamp at each such change. */
  "CREATE TABLE revisions ("
  "  subject INTEGER PRIMARY KEY,"
  "  stamp INTEGER NOT NULL) STRICT;"
  "INSERT INTO revisions SELECT column1, random() FROM (VALUES (1), (2), (4), (8), (16), (32));"

  "CREATE TABLE patients ("
  "  key INTEGER PRIMARY KEY AUTOINCREMENT,"
  "  id TEXT NOT NULL,"
  "  name TEXT NOT NULL,"
  "  born TEXT,"
  "  sex TEXT,"
  "  race TEXT,"
  "  skin_type INTEGER NOT NULL CHECK (skin_type BETWEEN 0 AND 6),"
  "  height_cm REAL NOT NULL,"
  "  weight_kg REAL NOT NULL,"
  "  has_pacemaker INTEGER NOT NULL,"
  "  notes TEXT NOT NULL,"
  "  archived INTEGER NOT NULL DEFAULT 0,"
  "  registered_unix_s INTEGER NOT NULL,"
  "  folded_id TEXT NOT NULL UNIQUE,"
  "  folded_name TEXT NOT NULL,"
  "  search_text TEXT NOT NULL) STRICT;"
  "CREATE INDEX patients_by_search_text ON patients (search_text, archived);"
  "CREATE INDEX patients_by_name ON patients (folded_name);"
  "CREATE INDEX patients_by_birth ON patients (born);"

  "CREATE TABLE recordings ("
  "  id INTEGER PRIMARY KEY AUTOINCREMENT,"
  "  patient INTEGER REFERENCES patients ON DELETE CASCADE,"
  "  origin TEXT NOT NULL,"
  "  sensor TEXT NOT NULL,"
  "  address TEXT NOT NULL,"
  "  intervals TEXT,"
  "  notes TEXT NOT NULL DEFAULT '',"
  "  started_unix_s INTEGER NOT NULL,"
  "  duration_s REAL NOT NULL DEFAULT 0 CHECK (duration_s >= 0),"
  "  complete INTEGER NOT NULL DEFAULT 0,"
  "  results_version TEXT,"
  "  results_outdated INTEGER NOT NULL DEFAULT 0) STRICT;"
  "CREATE INDEX recordings_by_patient ON recordings (patient, started_unix_s);"

  "CREATE TABLE channels ("
  "  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,"
  "  number INTEGER NOT NULL,"
  "  name TEXT NOT NULL,"
  "  unit TEXT NOT NULL,"
  "  role TEXT NOT NULL,"
  "  rate_hz REAL NOT NULL,"
  "  offset_s REAL NOT NULL,"
  "  scale REAL NOT NULL,"
  "  baseline REAL NOT NULL,"
  "  min INTEGER NOT NULL,"
  "  max INTEGER NOT NULL,"
  "  PRIMARY KEY (recording, number)) STRICT, WITHOUT ROWID;"

  "CREATE TABLE controls ("
  "  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,"
  "  number INTEGER NOT NULL,"
  "  name TEXT NOT NULL,"
  "  min INTEGER NOT NULL,"
  "  max INTEGER NOT NULL,"
  "  value INTEGER NOT NULL,"
  "  PRIMARY KEY (recording, number)) STRICT, WITHOUT ROWID;"

  /* blocks.h explains these three. */
  "CREATE TABLE blocks ("
  "  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,"
  "  channel INTEGER NOT NULL,"
  "  end_index INTEGER NOT NULL,"
  "  count INTEGER NOT NULL,"
  "  data BLOB NOT NULL,"
  "  UNIQUE (recording, channel, end_index)) STRICT;"

  "CREATE TABLE pieces ("
  "  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,"
  "  channel INTEGER NOT NULL,"
  "  end_index INTEGER NOT NULL,"
  "  count INTEGER NOT NULL,"
  "  data BLOB NOT NULL,"
  "  UNIQUE (recording, channel, end_index)) STRICT;"

  "CREATE TABLE outlines ("
  "  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,"
  "  channel INTEGER NOT NULL,"
  "  end_index INTEGER NOT NULL,"
  "  count INTEGER NOT NULL,"
  "  data BLOB NOT NULL,"
  "  PRIMARY KEY (recording, channel, end_index)) STRICT, WITHOUT ROWID;"

  /* Intervals, readings, states, controls and commands; `number` is their order of arrival. */
  "CREATE TABLE packets ("
  "  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,"
  "  time_s REAL NOT NULL,"
  "  number INTEGER NOT NULL,"
  "  kind INTEGER NOT NULL,"
  "  name TEXT,"
  "  value REAL,"
  "  PRIMARY KEY (recording, time_s, number)) STRICT, WITHOUT ROWID;"

  "CREATE TABLE events ("
  "  key INTEGER PRIMARY KEY AUTOINCREMENT,"
  "  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,"
  "  time_s REAL NOT NULL,"
  "  category TEXT NOT NULL,"
  "  value REAL DEFAULT 0,"
  "  phrase TEXT, number_1 REAL DEFAULT 0, number_2 REAL DEFAULT 0,"
  "  text TEXT) STRICT;"
  "CREATE INDEX events_by_time ON events (recording, time_s);"

  /* The phrase is the note on a value, or the reason why there is none. */
  "CREATE TABLE results ("
  "  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,"
  "  measure TEXT NOT NULL,"
  "  has_value INTEGER NOT NULL,"
  "  value REAL NOT NULL,"
  "  uncertainty REAL NOT NULL,"
  "  grade TEXT,"
  "  phrase TEXT, number_1 REAL, number_2 REAL,"
  "  PRIMARY KEY (recording, measure)) STRICT, WITHOUT ROWID;"

  "CREATE TABLE beats ("
  "  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,"
  "  signal TEXT NOT NULL,"
  "  edited INTEGER NOT NULL,"
  "  data BLOB NOT NULL,"
  "  UNIQUE (recording, signal, edited)) STRICT;"

  "CREATE TABLE noise ("
  "  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,"
  "  signal TEXT NOT NULL,"
  "  from_s REAL NOT NULL,"
  "  to_s REAL NOT NULL) STRICT;"
  "CREATE INDEX noise_by_time ON noise (recording, signal, from_s);"

  "CREATE TABLE details ("
  "  recording INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,"
  "  key TEXT NOT NULL,"
  "  value BLOB NOT NULL,"
  "  UNIQUE (recording, key)) STRICT;"

  "CREATE TABLE settings ("
  "  patient INTEGER REFERENCES patients ON DELETE CASCADE,"
  "  sensor TEXT NOT NULL,"
  "  key TEXT NOT NULL,"
  "  value BLOB NOT NULL) STRICT;"
  "CREATE UNIQUE INDEX settings_by_scope ON settings (ifnull(patient, 0), sensor, key);"

  "CREATE TABLE cuff_readings ("
  "  key INTEGER PRIMARY KEY AUTOINCREMENT,"
  "  patient INTEGER REFERENCES patients ON DELETE CASCADE,"
  "  taken_unix_s INTEGER NOT NULL,"
  "  systolic_mmhg REAL NOT NULL,"
  "  diastolic_mmhg REAL NOT NULL,"
  "  mean_mmhg REAL NOT NULL,"
  "  pulse_bpm REAL NOT NULL,"
  "  moved INTEGER NOT NULL,"
  "  loose_cuff INTEGER NOT NULL,"
  "  irregular_pulse INTEGER NOT NULL,"
  "  arm INTEGER NOT NULL CHECK (arm BETWEEN 0 AND 2),"
  "  posture INTEGER NOT NULL CHECK (posture BETWEEN 0 AND 3),"
  "  after_exercise INTEGER NOT NULL,"
  "  source INTEGER NOT NULL CHECK (source BETWEEN 0 AND 2),"
  "  excluded INTEGER NOT NULL,"
  "  note TEXT,"
  "  recording INTEGER REFERENCES recordings ON DELETE SET NULL,"
  "  at_s REAL NOT NULL,"
  "  pairing BLOB) STRICT;"
  "CREATE INDEX cuff_readings_by_patient ON cuff_readings (patient, taken_unix_s);"
  "CREATE INDEX cuff_readings_by_recording ON cuff_readings (recording);"

  /* `fingerprint` outlives the reading, to recognise it when the cuff sends it again. */
  "CREATE TABLE cuff_inbox ("
  "  key INTEGER PRIMARY KEY AUTOINCREMENT,"
  "  fingerprint TEXT UNIQUE,"
  "  device TEXT NOT NULL,"
  "  received_unix_s INTEGER NOT NULL,"
  "  reading BLOB) STRICT;"

  /* No foreign keys: the trail outlives what it tells of. */
  "CREATE TABLE audit ("
  "  key INTEGER PRIMARY KEY,"
  "  unix_s INTEGER NOT NULL,"
  "  user TEXT NOT NULL,"
  "  action TEXT NOT NULL,"
  "  patient INTEGER,"
  "  recording INTEGER,"
  "  detail TEXT NOT NULL) STRICT;"
  "CREATE INDEX audit_by_patient ON audit (patient);"
  "CREATE TRIGGER audit_is_not_changed BEFORE UPDATE ON audit"
  "  BEGIN SELECT RAISE(ABORT, 'the audit trail is append-only'); END;"
  "CREATE TRIGGER audit_is_not_deleted BEFORE DELETE ON audit"
  "  BEGIN SELECT RAISE(ABORT, 'the audit trail is append-only'); END;"
  "CREATE TRIGGER audit_is_not_replaced BEFORE INSERT ON audit"
  "  WHEN EXISTS (SELECT 1 FROM audit WHERE key = new.key)"
  "  BEGIN SELECT RAISE(ABORT, 'the audit trail is append-only'); END;";
/* clang-format on */

static const char *const all_steps[] = {format_1, NULL};

const char *const *
myaku_schema_get_steps(void)
{
  return all_steps;
}

guint
myaku_schema_get_format(void)
{
  return G_N_ELEMENTS(all_steps) - 1;
}

gboolean
myaku_schema_migrate(const char *path, const char *const *steps, GError **error)
{
  g_autoptr(MyakuPool) pool = myaku_pool_new(path, MYAKU_POOL_NO_FOREIGN_KEYS);
  g_autoptr(MyakuTransaction) sql = myaku_sql_begin_writing(pool, MYAKU_POOL_PATIENCE_MS);
  /* Read under the lock, as another program may just have taken the same steps. */
  guint format = (guint)myaku_sql_get_int(sql, "PRAGMA user_version");

  for (; format < g_strv_length((char **)steps); format++) {
    g_autofree char *stamp = g_strdup_printf("PRAGMA application_id = %d; PRAGMA user_version = %u",
                                             MYAKU_APPLICATION_ID, format + 1);

    myaku_sql_run_script(sql, steps[format]);
    myaku_sql_run_script(sql, stamp);
  }
  if (myaku_sql_get_int(sql, "SELECT count(*) FROM pragma_foreign_key_check") > 0)
    myaku_sql_fail_as_damaged(sql);
  return myaku_transaction_commit(sql, error);
}
