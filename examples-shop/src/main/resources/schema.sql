create table if not exists products (id int primary key, name varchar(100) not null);
create table if not exists orders (customer varchar(100) not null, product int not null references products, price int);
insert into products values (1, 'Spinning top'), (2, 'Yo-yo'), (3, 'Gyroscope') on conflict do nothing;
