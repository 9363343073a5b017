// The part of the Spark Connect protocol that this client uses. Only numbers and types travel, and
// those are Spark 4's (sql/connect/common/src/main/protobuf). Fields left out here are skipped.
// messages.ts has the same shapes as TypeScript types.
export const PROTOCOL = `
syntax = "proto2";

message Empty {}
message User { optional string id = 1; }

// What to compute.
message Plan { optional Relation query = 1; optional Command command = 2; }
message Relation {
  optional Read read = 2;
  optional Project project = 3;
  optional Filter filter = 4;
  optional Group group = 9;
  optional Sql sql = 10;
  optional Inline inline = 11;
  optional Held held = 37;
}
message Sql { optional string text = 1; }
message Expression { optional Sql sql = 4; }
message Project { optional Relation input = 1; repeated Expression columns = 3; }
message Filter { optional Relation input = 1; optional Expression condition = 2; }
message Group {
  enum Kind { plain = 1; }
  optional Relation input = 1;
  optional Kind kind = 2;
  repeated Expression keys = 3;
  repeated Expression measures = 4;
}
message Inline { optional bytes arrow = 1; }
message Held { optional string id = 1; }
message Read { optional Files files = 2; }
message Files {
  optional string format = 1;
  optional string schema = 2;
  map<string, string> options = 3;
  repeated string paths = 4;
}

// What to do.
message Command {
  optional Write write = 2;
  optional CreateView createView = 3;
  optional RunSql runSql = 5;
  optional Hold hold = 14;
  optional Release release = 15;
}
message Release { optional Held held = 1; }
message RunSql { optional Relation statement = 6; }
message CreateView {
  optional Relation input = 1;
  optional string name = 2;
  optional bool replace = 4;
}
message Hold {
  optional Relation input = 1;
  optional bool onExecutors = 2;
  optional bool now = 3;
  optional Storage storage = 4;
}
message Storage {
  optional bool onDisk = 1;
  optional bool inMemory = 2;
  optional bool asObjects = 4;
  optional int32 copies = 5;
}
message Write {
  enum Mode { overwrite = 2; create = 3; }
  optional Relation input = 1;
  optional string format = 2;
  optional string path = 3;
  optional SaveTable table = 4;
  optional Mode mode = 5;
  repeated string partitionBy = 7;
  map<string, string> options = 9;
}
message SaveTable {
  enum Method { saveAsTable = 1; }
  optional string name = 1;
  optional Method method = 2;
}

// Running a plan.
message ExecutePlanRequest {
  optional string sessionId = 1;
  optional User user = 2;
  optional Plan plan = 3;
  optional string client = 4;
  repeated RequestOption options = 5;
  optional string operationId = 6;
  repeated string tags = 7;
  optional string serverSessionId = 8;
}
message RequestOption { optional Reattach reattach = 1; }
message Reattach { optional bool allowed = 1; }
message ExecutePlanResponse {
  optional Batch batch = 2;
  optional string responseId = 13;
  optional Empty complete = 14;
  optional Progress progress = 18;
  optional HoldResult hold = 19;
}
message Batch { optional bytes arrow = 2; }
message Progress { repeated Stage stages = 1; }
message Stage { optional int64 tasks = 2; optional int64 tasksDone = 3; }
message HoldResult { optional Held held = 1; }
message ReattachExecuteRequest {
  optional string sessionId = 1;
  optional User user = 2;
  optional string operationId = 3;
  optional string client = 4;
  optional string lastResponseId = 5;
  optional string serverSessionId = 6;
}
message ReleaseExecuteRequest {
  optional string sessionId = 1;
  optional User user = 2;
  optional string operationId = 3;
  optional string client = 4;
  optional Empty all = 5;
}
message InterruptRequest {
  enum Scope { operation = 3; }
  optional string sessionId = 1;
  optional User user = 2;
  optional string client = 3;
  optional Scope scope = 4;
  optional string operationId = 6;
}

// The columns and files of a plan.
message AnalyzePlanRequest {
  optional string sessionId = 1;
  optional User user = 2;
  optional string client = 3;
  optional Question schema = 4;
  optional Question files = 9;
  optional string serverSessionId = 17;
}
message Question { optional Plan plan = 1; }
message AnalyzePlanResponse { optional SchemaAnswer schema = 2; optional FilesAnswer files = 7; }
message FilesAnswer { repeated string urls = 1; }
message SchemaAnswer { optional DataType type = 1; }
message DataType {
  optional Empty null = 1;
  optional Empty binary = 2;
  optional Empty boolean = 3;
  optional Empty byte = 4;
  optional Empty short = 5;
  optional Empty int = 6;
  optional Empty long = 7;
  optional Empty float = 8;
  optional Empty double = 9;
  optional Decimal decimal = 10;
  optional Text string = 11;
  optional Empty char = 12;
  optional Empty varchar = 13;
  optional Empty date = 14;
  optional Empty timestamp = 15;
  optional Empty wallTime = 16;
  optional List array = 20;
  optional Struct struct = 21;
}
message Decimal { optional int32 scale = 1; optional int32 digits = 2; }
message Text { optional string collation = 2; }
message List { optional DataType element = 1; }
message Struct { repeated StructField fields = 1; }
message StructField { optional string name = 1; optional DataType type = 2; }

// Why a call failed. Its trailer holds a Status, whose ErrorInfo has the id to ask about.
message Status { repeated Packed details = 3; }
message Packed { optional ErrorInfo value = 2; }
message ErrorInfo { map<string, string> facts = 3; }
message FetchErrorDetailsRequest {
  optional string sessionId = 1;
  optional User user = 2;
  optional string errorId = 3;
  optional string client = 4;
}
message FetchErrorDetailsResponse { repeated Cause causes = 2; }
message Cause { optional string message = 2; }

// The session.
message ConfigRequest {
  optional string sessionId = 1;
  optional User user = 2;
  optional ConfigChange change = 3;
  optional string client = 4;
  optional string serverSessionId = 8;
}
message ConfigChange { optional Settings set = 1; }
message Settings { repeated Setting pairs = 1; }
message Setting { optional string key = 1; optional string value = 2; }
message ConfigResponse { optional string serverSessionId = 4; }
message ReleaseSessionRequest {
  optional string sessionId = 1;
  optional User user = 2;
  optional string client = 3;
}
`;
