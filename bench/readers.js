// The readers of monitoring exports, each on about 60 MB as its source spells them.
import assert from "node:assert/strict";
import { engine, figure, seeded, target, timed } from "./support.js";

const START = 1_742_169_600;
const SIZE = 60e6;

/** @param {number} count @param {(at: number) => string} part @param {string} [between] @returns {string} */
const many = (count, part, between = "") => Array.from({ length: count }, (_, at) => part(at)).join(between);
/** @param {number} minute @returns {string} */
const iso = (minute) => new Date((START + minute * 60) * 1e3).toISOString().slice(0, 19);

/** Each makes a file of some volumes and minutes from values that `next` gives, and says the bytes in a unit of those. */
const FORMATS = {
  prometheus: (volumes, minutes, next) => {
    const series = (volume) => {
      let total = 4e11;
      const values = many(minutes + 1, (at) => `[${START + at * 60},"${(total += at > 0 ? next() * 4_096 : 0)}"]`, ",");
      return `{"metric":{"__name__":"node_disk_written_bytes_total","device":"sda","instance":"vm${volume}:9100","job":"node"},"values":[${values}]}`;
    };
    return [`{"status":"success","data":{"resultType":"matrix","result":[${many(volumes, series, ",")}]}}`, 4_096];
  },
  cloudwatch: (volumes, minutes, next) => {
    const list = (item) => `[\n${many(minutes, (at) => `                ${item(minutes - at)}`, ",\n")}\n            ]`;
    const series = (volume) => `{"Id": "m${volume}", "Label": "vol-${volume} VolumeWriteBytes", "Timestamps": ${list((at) => `"${iso(at)}+00:00"`)}, "Values": ${list(() => `${next() * 512}.0`)}}`;
    return [`{"MetricDataResults": [${many(volumes, series, ",")}]}`, 512];
  },
  azure: (volumes, minutes, next) => {
    const pad = " ".repeat(12);
    const point = (at) => `${pad}{\n${pad}  "average": ${next()}.0,\n${pad}  "timeStamp": "${iso(at)}+00:00"\n${pad}}`;
    const series = (lun) => `{"metadatavalues": [{"name": {"value": "lun"}, "value": "${lun}"}], "data": [${many(minutes, point, ",\n")}]}`;
    return [`{"value": [{"name": {"value": "Data Disk Write Bytes/sec"}, "unit": "BytesPerSecond", "timeseries": [${many(volumes, series, ",")}]}]}`, 60];
  },
  "zabbix-json": (volumes, minutes, next) => {
    const row = (at) => many(volumes, (item) => `{"itemid":"${40_000 + item}","clock":"${START + at * 60 + (item % 20)}","value":"${next()}","ns":"100023757"}`, ",");
    return [`{"jsonrpc":"2.0","result":[${many(minutes, row, ",")}],"id":1}`, 60];
  },
  zabbix: (volumes, minutes, next) => {
    const row = (at) => many(volumes, (item) => `${40_000 + item},${START + at * 60 + (item % 20)},${next() * 512},100023757\n`);
    return [`itemid,clock,value,ns\n${many(minutes, row)}`, 60 * 512];
  },
  powercli: (volumes, minutes, next) => {
    const time = (at) => iso(at).replace(/(....)-0?(.+)-(..)T(..)(.*)/, (_, year, month, day, hour, rest) => `${month}/${Number(day)}/${year} ${hour % 12 || 12}${rest} ${hour < 12 ? "AM" : "PM"}`);
    const row = (vm, at) => `"${next()}","${time(minutes - at)}","virtualdisk.write.average","KBps","Rate of writing data to the virtual disk","vm${vm}","VirtualMachine-vm-${vm}","60","scsi0:0"\r\n`;
    return [`"Value","Timestamp","MetricId","Unit","Description","Entity","EntityId","IntervalSecs","Instance"\r\n${many(volumes, (vm) => many(minutes, (at) => row(vm, at)))}`, 61_440];
  },
  influx: (volumes, minutes, next) => {
    const row = (host, at) => `,,${host},${iso(0)}Z,${iso(minutes)}Z,${iso(at)}Z,${next()},write_bytes,diskio,vm${host},sda\r\n`;
    return [`,result,table,_start,_stop,_time,_value,_field,_measurement,host,name\r\n${many(volumes, (host) => many(minutes, (at) => row(host, at)))}`, 60];
  },
  hitachi: (volumes, minutes, next) => {
    const row = (at) => `"${at + 1}","${iso(at).replaceAll("-", "/").replace("T", " ").slice(0, 16)}",${many(volumes, next, ",")}\r\n`;
    return [`LDEV_Write_TransRate.csv\r\n\r\n"No.","time",${many(volumes, (at) => `"00:${at}X"`, ",")}\r\n${many(minutes, row)}`, 60];
  },
  collectl: (volumes, minutes, next) => {
    const fields = "Name Reads RMerge RKBytes WaitR Writes WMerge WKBytes WaitW Request QueLen Wait SvcTim Util".split(" ");
    const row = (at) => `${iso(at).replaceAll("-", "").replace("T", " ")} ${many(volumes, (disk) => `nvme${disk}n1 61 0 3004 1 202 14 ${next()} 1 50 1 1 1 15`, " ")}\n`;
    return [`#Date Time ${many(volumes, (disk) => fields.map((field) => `[DSK:nvme${disk}n1]${field}`).join(" "), " ")}\n${many(minutes, row)}`, 61_440];
  },
  "aix-iostat": (volumes, minutes, next) => {
    const row = (disk, at) => `hdisk${disk}          5.0 600.0K   6.0 100.0K ${next()}.0K   1.0   1.0    1.0    1.0     0    0   5.0   1.0    1.0    1.0     0    0   0.0    0.0    0.0    0.0   0.0   0.0  ${iso(at).slice(11)}\n`;
    return [`Disks:  xfers  read  write  queue  time\n  %tm bps tps bread bwrtn rps\n${many(minutes, (at) => many(volumes, (disk) => row(disk, at)))}`, 60_000];
  },
  zpool: (volumes, minutes, next) => {
    const report = (at) => `${START + at * 60}\n${many(volumes, (pool) => `tank${pool}       1.20T  2.40T      4     48   256K  ${at > 0 ? next() : 0}K\n`)}`;
    return [`  capacity  operations  bandwidth\npool alloc free read write read write\n${many(minutes + 1, report)}`, 61_440];
  },
};

export default async function () {
  const { load, ask } = await engine();
  for (const [format, make] of Object.entries(FORMATS)) {
    const random = seeded(3);
    let sum = 0;
    const next = () => {
      const value = Math.floor(random() * 50_000);
      sum += value;
      return value;
    };
    const volumes = Math.round(SIZE / make(2, 1_000, next)[0].length / 5);
    sum = 0;
    const [text, unit] = make(volumes, 10_000, next);
    const bytes = Buffer.from(text);
    const needsUnit = ["zabbix", "zabbix-json", "influx", "hitachi"].includes(format);
    const { ms } = await timed(5, () => load(bytes, { options: needsUnit ? { unit: { bytes: 1, kind: "per_second" } } : {} }));
    const summary = ask({ inspect: { selection: { files: [0] } } });
    assert.deepEqual([summary.format, summary.total_write_bytes], [format, sum * unit]);
    const speed = bytes.length / 1e3 / ms;
    target(`${format}, ${figure(bytes.length / 1e6)} MB (target 100 MB/s)`, `${figure(speed)} MB/s`, speed >= 100);
  }
}
