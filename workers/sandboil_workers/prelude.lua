-- The script is this file, `pieces.lua`, `store.lua` and `expiry.lua`, in that order. Each of its
-- operations is atomic. ARGV is the key prefix, an operation's name, and its arguments as JSON.

local prefix, given = ARGV[1], cjson.decode(ARGV[3])
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
local operations = {}

local function key(id, part) return prefix .. 'work:' .. id .. (part and ':' .. part or '') end
local function owned(owner, what) return prefix .. 'owner:' .. owner .. ':' .. what end
local function get(id, field) return redis.call('HGET', key(id), field) end
local function set(id, ...) redis.call('HSET', key(id), ...) end
local function whole(number) return string.format('%.0f', number) end

local function unfinished(id)
  local state = get(id, 'state')
  return state == 'waiting' or state == 'running'
end

-- Whether the caller gets a chore, which nobody else then gets for so long.
local function my_turn(name, ms)
  return redis.call('SET', prefix .. name, 1, 'NX', 'PX', whole(ms)) ~= false
end

-- A server that takes no writes refuses every operation, and so this one too.
function operations.check_writable() return true end
